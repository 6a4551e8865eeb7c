package seqlock

import (
	"math"
	"testing"
	"unsafe"

	"pgregory.net/rapid"

	"github.com/kernsync/kernsync/internal/testing/testkit"
)

const (
	beginPanic    = "seqlock: write begun inside a write"
	endPanic      = "seqlock: write ended but not begun"
	readExclPanic = "seqlock: ReadUnlockExcl without ReadLockExcl"
)

func TestSizes(t *testing.T) {
	testkit.SkipUnderLockdep(t)
	if count, lock := unsafe.Sizeof(Count{}), unsafe.Sizeof(Lock{}); count > 16 || lock > 32 {
		t.Errorf("a Count takes %d bytes and a Lock %d, documented as at most 16 and 32", count, lock)
	}
}

func TestCountRetriesExactlyTheDisturbedReads(t *testing.T) {
	steps := rapid.SliceOfN(rapid.SampledFrom([]string{"ReadBegin", "WriteBegin", "WriteEnd", "Invalidate"}), 4, 30)
	rapid.Check(t, func(t *rapid.T) {
		var c Count
		c.count.WriteOnce(rapid.SampledFrom([]uint64{0, math.MaxUint32 - 3, math.MaxUint64 - 3}).Draw(t, "start"))
		var reads []Seq
		disturbed, writing := 0, false
		for _, step := range steps.Draw(t, "steps") {
			switch {
			case step == "ReadBegin" && !writing:
				testkit.Run(t, func() { reads = append(reads, c.ReadBegin()) })
			case step == "WriteBegin" && writing:
				testkit.Panics(t, beginPanic, c.WriteBegin)
			case step == "WriteBegin":
				c.WriteBegin()
				disturbed, writing = len(reads), true
			case step == "WriteEnd" && writing:
				c.WriteEnd()
				writing = false
			case step == "WriteEnd":
				testkit.Panics(t, endPanic, c.WriteEnd)
			case step == "Invalidate":
				c.Invalidate()
				disturbed = len(reads)
			}
			for i, s := range reads {
				if got := c.ReadRetry(s); got != (i < disturbed) {
					t.Fatalf("after %s, ReadRetry of read %d = %v", step, i, got)
				}
			}
		}
	})
}

func TestCountIsNotFooledBy32Bits(t *testing.T) {
	var c Count
	s := c.ReadBegin()
	c.advance(1 << 32)
	if !c.ReadRetry(s) {
		t.Error("2^31 writes went unnoticed")
	}
}

func TestCountReadersSeeWholeWrites(t *testing.T) {
	var c Count
	checkWholeWrites(t, &c, 1, c.WriteBegin, c.WriteEnd)
}

func TestReadersSleepThroughAWrite(t *testing.T) {
	var v Value[int]
	v.lock.WriteLock()
	var readers []testkit.Task
	for range 3 {
		readers = append(readers, testkit.Go(func() {
			if v.lock.ReadRetry(v.lock.ReadBegin()) {
				t.Error("a read begun after the write must retry")
			}
		}), testkit.Go(func() {
			if got := v.Load(); got != 42 {
				t.Errorf("Load() = %d, want 42", got)
			}
		}))
	}
	testkit.AwaitParked(t, len(readers))
	defer testkit.Wait(t, readers...)
	defer v.lock.WriteUnlock()
	v.data.store(42)
	testkit.Idle(t)
}
