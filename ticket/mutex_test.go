package ticket

import (
	"math"
	"slices"
	"testing"
	"unsafe"

	"pgregory.net/rapid"

	"github.com/kernsync/kernsync/internal/testing/locktest"
	"github.com/kernsync/kernsync/internal/testing/testkit"
)

const unlockPanic = "ticket: unlock of unlocked Mutex"

func TestSize(t *testing.T) {
	testkit.SkipUnderLockdep(t)
	if got := unsafe.Sizeof(Mutex{}); got != 16 {
		t.Errorf("a Mutex takes %d bytes, documented as 16", got)
	}
}

func freeAt(ticket uint32) *Mutex {
	m := new(Mutex)
	m.word.WriteOnce(uint64(ticket) << 32)
	return m
}

func TestTicketsWrap(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		edge := rapid.SampledFrom([]uint32{1<<16 - 1, math.MaxInt32, math.MaxUint32}).Draw(t, "edge")
		first := edge - rapid.Uint32Range(0, 5).Draw(t, "short of it")
		n := rapid.Uint32Range(0, 6).Draw(t, "waiters")

		m := freeAt(first)
		testkit.Panics(t, unlockPanic, m.Unlock)
		if !m.TryLock() {
			t.Fatal("TryLock failed on a free lock")
		}
		var order []uint32
		var waiters []testkit.Task
		for place := range n {
			waiters = append(waiters, testkit.Go(func() {
				m.Lock()
				order = append(order, place)
				m.Unlock()
			}))
			testkit.Eventually(t, "a ticket to be taken", func() bool { return contenders(m.word.ReadOnce()) == place+2 })
		}
		m.Unlock()
		testkit.Wait(t, waiters...)
		if len(order) != int(n) || !slices.IsSorted(order) {
			t.Errorf("%d waiters were served in the order %v", n, order)
		}
		if got, want := m.word.ReadOnce(), uint64(first+n+1)<<32; got != want {
			t.Errorf("the word ends as %#x, want %#x", got, want)
		}
	})
}

func TestMutex(t *testing.T) {
	locktest.Run(t, locktest.Subject{
		New:         func() locktest.Locker { return new(Mutex) },
		FIFO:        true,
		UnlockPanic: unlockPanic,
	})
}
