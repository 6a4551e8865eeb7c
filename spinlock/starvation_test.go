package spinlock_test

import (
	"fmt"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/kernsync/kernsync/internal/testkit"
	"github.com/kernsync/kernsync/spinlock"
)

func TestNoWaiterStarvesBehindAReturningHolder(t *testing.T) {
	for _, procs := range []int{1, 2} {
		t.Run(fmt.Sprint("procs=", procs), func(t *testing.T) {
			testkit.SetProcs(t, procs)
			m, a, b := new(spinlock.Mutex), new(spinlock.RWMutex), new(spinlock.RWMutex)
			t.Run("Mutex", func(t *testing.T) { outlastHolder(t, m, m) })
			t.Run("writers behind a writer", func(t *testing.T) { outlastHolder(t, a, a) })
			t.Run("readers behind a writer", func(t *testing.T) { outlastHolder(t, b, b.RLocker()) })
		})
	}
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

func TestOverlappingReadersDoNotStarveAWriter(t *testing.T) {
	var rw spinlock.RWMutex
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
