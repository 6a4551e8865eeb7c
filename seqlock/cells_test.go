package seqlock

import (
	"runtime"
	"sync/atomic"
	"testing"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/testing/testkit"
)

type readSide interface {
	ReadBegin() Seq
	ReadRetry(Seq) bool
}

// checkWholeWrites keeps two cells equal from begin to end. Both sides sometimes
// yield halfway, so that they overlap even on one processor.
func checkWholeWrites(t *testing.T, r readSide, writers int, begin, end func()) {
	rounds := testkit.Scale(10_000)
	total := uint64(writers * rounds)
	var a, b arch.Uint64
	var finished atomic.Int64
	write := func() {
		defer finished.Add(1)
		for i := range rounds {
			begin()
			a.WriteOnce(a.ReadOnce() + 1)
			if i%16 == 0 {
				runtime.Gosched()
			}
			b.WriteOnce(b.ReadOnce() + 1)
			end()
			if i%16 == 8 {
				runtime.Gosched()
			}
		}
	}
	read := func() {
		for i := 0; finished.Load() < int64(writers); i++ {
			s := r.ReadBegin()
			x := a.ReadOnce()
			if i%8 == 0 {
				runtime.Gosched()
			}
			if y := b.ReadOnce(); !r.ReadRetry(s) && x != y {
				t.Errorf("a read of %d and %d passed", x, y)
				return
			}
		}
	}
	testkit.Run(t, append(testkit.Copies(writers, write), read, read)...)
	if a.ReadOnce() != total || b.ReadOnce() != total {
		t.Errorf("the cells end as %d and %d, want %d", a.ReadOnce(), b.ReadOnce(), total)
	}
}
