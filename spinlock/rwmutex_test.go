package spinlock_test

import (
	"runtime"
	"sync/atomic"
	"testing"

	"github.com/kernsync/kernsync/internal/testkit"
	"github.com/kernsync/kernsync/spinlock"
)

func TestReadersSeeNoHalfWrite(t *testing.T) {
	const goroutines, writeEvery = 8, 5
	for _, procs := range []int{1, 4} {
		testkit.SetProcs(t, procs)
		rounds := testkit.Scale(4000)
		var rw spinlock.RWMutex
		var first, second int
		var torn atomic.Int64
		write := func() {
			rw.Lock()
			defer rw.Unlock()
			first++
			runtime.Gosched()
			second++
		}
		read := func(round int) {
			if round%2 == 0 || !rw.TryRLock() {
				rw.RLock()
			}
			defer rw.RUnlock()
			seen := first
			if round%7 == 0 {
				runtime.Gosched()
			}
			if seen != second {
				torn.Add(1)
			}
		}
		testkit.Run(t, testkit.Copies(goroutines, func() {
			for round := range rounds {
				if round%writeEvery == 0 {
					write()
				} else {
					read(round)
				}
			}
		})...)
		if want := goroutines * rounds / writeEvery; second != want || torn.Load() != 0 {
			t.Errorf("%d writes and %d torn reads on %d Ps, want %d and none", second, torn.Load(), procs, want)
		}
	}
}

// A reader that waits for a writer is in the count already.
func TestRUnlockDoesNotMistakeAWaiterForAReader(t *testing.T) {
	var rw spinlock.RWMutex
	rw.Lock()
	reader := testkit.Go(rw.RLock)
	testkit.AwaitParked(t, 1)
	testkit.Panics(t, noReaderPanic, rw.RUnlock)
	rw.Unlock()
	testkit.Wait(t, reader)
	if rw.TryLock() {
		t.Error("a writer got in beside the reader")
	}
}

func TestWaitersOfBothKindsUseNoCPU(t *testing.T) {
	var rw spinlock.RWMutex
	rw.RLock()
	writer := testkit.Go(func() { rw.Lock(); defer rw.Unlock() })
	testkit.AwaitParked(t, 1)
	reader := testkit.Go(rw.RLock)
	testkit.AwaitParked(t, 2)
	defer testkit.Wait(t, writer, reader)
	defer rw.RUnlock()
	testkit.Idle(t)
}

func TestReadingDoesNotAllocate(t *testing.T) {
	var rw spinlock.RWMutex
	start, done := make(chan struct{}), make(chan struct{})
	defer close(start)
	go func() {
		for range start {
			rw.RLock()
			done <- struct{}{}
			rw.RUnlock()
		}
	}()
	testkit.NoAllocs(t, func() {
		rw.RLocker().Lock()
		rw.TryRLock()
		rw.RUnlock()
		rw.RLocker().Unlock()
		for range 4 { // the average is rounded down, and a rare round has no wait
			rw.Lock()
			start <- struct{}{}
			runtime.Gosched() // on one processor, the reader now runs until it parks
			rw.Unlock()
			<-done
		}
	})
}
