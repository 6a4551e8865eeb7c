package locktest

import (
	"runtime"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/kernsync/kernsync/internal/testing/testkit"
)

func (s RWSubject) readersSeeNoHalfWrite(t *testing.T) {
	const goroutines, writeEvery = 8, 5
	for _, procs := range []int{1, 4} {
		testkit.SetProcs(t, procs)
		rounds := testkit.Scale(4000)
		rw := s.New()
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

func (s RWSubject) readersAreUnlockedByOthers(t *testing.T) {
	testkit.SetProcs(t, 4)
	const pairs = 3
	rounds := testkit.Scale(4000)
	rw := s.New()
	var reading atomic.Int64
	held := make(chan struct{})
	enter := func() {
		for range rounds {
			rw.RLock()
			reading.Add(1)
			held <- struct{}{}
		}
	}
	leave := func() {
		for round := range rounds {
			<-held
			if round%8 == 0 {
				runtime.Gosched() // and perhaps resume on another P
			}
			reading.Add(-1)
			rw.RUnlock()
		}
	}
	write := func() {
		for range rounds / 20 {
			rw.Lock()
			if n := reading.Load(); n != 0 {
				t.Errorf("a writer got in beside %d readers", n)
			}
			rw.Unlock()
			runtime.Gosched()
		}
	}
	testkit.Run(t, slices.Concat(testkit.Copies(pairs, enter), testkit.Copies(pairs, leave), []func(){write})...)
	checkFree(t, rw)
}

// A reader that waits for a writer is in the count already.
func (s RWSubject) runlockDoesNotMistakeAWaiterForAReader(t *testing.T) {
	rw := s.New()
	rw.Lock()
	reader := testkit.Go(rw.RLock)
	testkit.AwaitParked(t, 1)
	testkit.Panics(t, s.noReaderPanic(), rw.RUnlock)
	rw.Unlock()
	testkit.Wait(t, reader)
	if rw.TryLock() {
		t.Error("a writer got in beside the reader")
	}
}

func (s RWSubject) waitersOfBothKindsUseNoCPU(t *testing.T) {
	rw := s.New()
	rw.RLock()
	writer := testkit.Go(func() { rw.Lock(); defer rw.Unlock() })
	testkit.AwaitParked(t, 1)
	reader := testkit.Go(rw.RLock)
	testkit.AwaitParked(t, 2)
	defer testkit.Wait(t, writer, reader)
	defer rw.RUnlock()
	testkit.Idle(t)
}

func (s RWSubject) readingDoesNotAllocate(t *testing.T) {
	rw := s.New()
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
