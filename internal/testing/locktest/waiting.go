package locktest

import (
	"runtime"
	"slices"
	"testing"

	"github.com/kernsync/kernsync/internal/testing/testkit"
)

// lineUp parks n waiters on a held lock, one after another. Each calls served
// with its place in the line while it holds the lock.
func lineUp(t testkit.TB, l Locker, n int, served func(place int)) []testkit.Task {
	t.Helper()
	waiters := make([]testkit.Task, n)
	for place := range waiters {
		waiters[place] = testkit.Go(func() {
			l.Lock()
			served(place)
			l.Unlock()
		})
		testkit.AwaitParked(t, place+1)
	}
	return waiters
}

func (s Subject) grantsInOrderOfArrival(t *testing.T) {
	const n = 24
	l := s.New()
	var order []int
	l.Lock()
	waiters := lineUp(t, l, n, func(place int) { order = append(order, place) })
	testkit.Run(t, func() {
		l.Unlock()
		l.Lock() // a running goroutine is the likeliest to get ahead
		order = append(order, n)
		l.Unlock()
	})
	testkit.Wait(t, waiters...)
	if len(order) != n+1 || !slices.IsSorted(order) {
		t.Errorf("served in the order %v, want 0 to %d", order, n)
	}
}

func (s Subject) tryLockDoesNotJumpTheQueue(t *testing.T) {
	l := s.New()
	tried := make(chan struct{})
	l.Lock()
	waiters := lineUp(t, l, 1, func(int) { <-tried })
	testkit.Run(t, func() {
		defer close(tried)
		l.Unlock()
		if l.TryLock() {
			t.Error("TryLock got ahead of a waiter")
			l.Unlock()
		}
	})
	testkit.Wait(t, waiters...)
}

func (s Subject) waitersUseNoCPU(t *testing.T) {
	l := s.New()
	l.Lock()
	waiters := lineUp(t, l, 4, func(int) {})
	defer testkit.Wait(t, waiters...)
	defer l.Unlock()
	testkit.Idle(t)
}

func (s Subject) unlocksFromAnotherGoroutine(t *testing.T) {
	l := s.New()
	testkit.Run(t, l.Lock)
	for range 3 {
		waiter := testkit.Go(l.Lock)
		testkit.AwaitParked(t, 1)
		testkit.Run(t, l.Unlock)
		testkit.Wait(t, waiter)
		checkQueries(t, l, true, false)
	}
	testkit.Run(t, l.Unlock)
	checkFree(t, l)
}

func (s Subject) uncontendedDoesNotAllocate(t *testing.T) {
	l := s.New()
	testkit.NoAllocs(t, func() {
		l.Lock()
		l.TryLock()
		l.Unlock()
		if l.TryLock() {
			l.Unlock()
		}
	})
}

func (s Subject) contendedDoesNotAllocate(t *testing.T) {
	l := s.New()
	start, done := make(chan struct{}), make(chan struct{})
	defer close(start)
	go func() {
		for range start {
			l.Lock()
			done <- struct{}{}
			l.Unlock()
		}
	}()
	testkit.NoAllocs(t, func() {
		for range 4 { // the average is rounded down, and a rare round has no wait
			l.Lock()
			start <- struct{}{}
			runtime.Gosched() // on one processor, the rival now runs until it parks
			l.Unlock()
			<-done
		}
	})
}
