package locktest

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/kernsync/kernsync/internal/testing/testkit"
)

// NoWaiterStarves checks that a holder who keeps coming back does not keep waiters out. The two
// are sides of one free lock, or the same side.
func NoWaiterStarves(t *testing.T, holder, waiter sync.Locker) {
	for _, procs := range []int{1, 2} {
		t.Run(fmt.Sprint("procs=", procs), func(t *testing.T) {
			testkit.SetProcs(t, procs)
			outlastHolder(t, holder, waiter)
		})
	}
}

func (s RWSubject) neitherSideStarves(t *testing.T) {
	rw := s.New()
	t.Run("writers behind a writer", func(t *testing.T) { NoWaiterStarves(t, rw, rw) })
	t.Run("readers behind a writer", func(t *testing.T) { NoWaiterStarves(t, rw, rw.RLocker()) })
	t.Run("writers behind a reader", func(t *testing.T) { NoWaiterStarves(t, rw.RLocker(), rw) })
}

// outlastHolder has the holder unlock and come straight back, each time that all the
// waiters are asleep. It counts rounds, so a slow machine changes nothing.
func outlastHolder(t *testing.T, holder, waiter sync.Locker) {
	const waiters, roundsEach = 4, 3
	var served atomic.Int32
	var tasks []testkit.Task
	holder.Lock()
	for range waiters {
		tasks = append(tasks, testkit.Go(func() {
			waiter.Lock()
			served.Add(1)
			waiter.Unlock()
		}))
	}
	for round := 0; served.Load() < waiters; round++ {
		if round == waiters*roundsEach {
			t.Errorf("%d of %d waiters served in %d rounds", served.Load(), waiters, round)
			break
		}
		testkit.AwaitParked(t, waiters-int(served.Load()))
		testkit.Run(t, func() {
			holder.Unlock()
			holder.Lock()
		})
	}
	holder.Unlock()
	testkit.Wait(t, tasks...)
}

func (s RWSubject) overlappingReadersDoNotStarveAWriter(t *testing.T) {
	rw := s.New()
	wrote, sawWrite := false, false
	rw.RLock()
	writer := testkit.Go(func() {
		rw.Lock()
		wrote = true
		rw.Unlock()
	})
	testkit.AwaitParked(t, 1)
	late := testkit.Go(func() {
		rw.RLock()
		sawWrite = wrote
		rw.RUnlock()
	})
	testkit.Eventually(t, "the late reader", func() bool { return late.Done() || testkit.Parked() == 2 })
	rw.RUnlock()
	testkit.Wait(t, writer, late)
	if !sawWrite {
		t.Error("a reader got in ahead of a waiting writer")
	}
}

// Were each to count as a reader for a moment, one or another would always have been preempted there.
func (s RWSubject) readersThatGiveUpStarveNoWriter(t *testing.T) {
	testkit.SetProcs(t, 2)
	rw := s.New()
	var stop atomic.Bool
	defer stop.Store(true)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	rw.RLock()
	writer := testkit.Go(rw.Lock)
	testkit.AwaitParked(t, 1)
	const readers = 48
	var started atomic.Int32
	var tasks []testkit.Task
	for range readers {
		tasks = append(tasks, testkit.Go(func() {
			if started.Add(1) == readers {
				rw.RUnlock()
			}
			for !stop.Load() {
				if rw.RLockContext(ctx) == nil {
					t.Error("a reader got in ahead of a waiting writer")
					rw.RUnlock()
					return
				}
			}
		}))
	}
	testkit.Wait(t, writer)
	stop.Store(true)
	testkit.Wait(t, tasks...)
}
