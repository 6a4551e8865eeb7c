package locktest

import (
	"runtime"
	"sync/atomic"
	"testing"

	"github.com/kernsync/kernsync/internal/testing/testkit"
)

// A section is a critical section that notices company.
type section struct {
	inside   int
	entries  int
	overlaps int
}

func (c *section) pass(yield bool) {
	c.inside++
	entries := c.entries
	if yield {
		runtime.Gosched()
	}
	c.entries = entries + 1
	if c.inside--; c.inside != 0 {
		c.overlaps++
	}
}

func (c *section) check(t testkit.TB, entries int) {
	t.Helper()
	if c.entries != entries || c.overlaps != 0 {
		t.Fatalf("%d entries with %d overlaps, want %d with none", c.entries, c.overlaps, entries)
	}
}

// contend has goroutines fight over l. Holders sometimes yield, so that others
// queue even on one processor.
func contend(t testkit.TB, l Locker, goroutines, rounds int) {
	t.Helper()
	var c section
	testkit.Run(t, testkit.Copies(goroutines, func() {
		for i := range rounds {
			if i%3 != 0 || !l.TryLock() {
				l.Lock()
			}
			c.pass(i%16 == 0)
			l.Unlock()
		}
	})...)
	c.check(t, goroutines*rounds)
	checkFree(t, l)
}

func (s Subject) excludes(t *testing.T) {
	// Two mostly spin and empty the queue; more mostly park.
	for _, goroutines := range []int{2, 3, 8, 64} {
		contend(t, s.New(), goroutines, testkit.Scale(40_000)/goroutines)
	}
}

func (s Subject) excludesOnOneProc(t *testing.T) {
	testkit.SetProcs(t, 1)
	contend(t, s.New(), 8, testkit.Scale(4000))
}

func (s Subject) excludesWhileProcsChange(t *testing.T) {
	testkit.SetProcs(t, 2)
	l := s.New()
	var c section
	var stop atomic.Bool
	var entries atomic.Int64
	defer stop.Store(true)
	var workers []testkit.Task
	for range 4 {
		workers = append(workers, testkit.Go(func() {
			for i := 0; !stop.Load(); i++ {
				l.Lock()
				c.pass(i%16 == 0)
				l.Unlock()
				entries.Add(1)
			}
		}))
	}
	for _, procs := range []int{1, 4, 1, 2, 1, 3} {
		runtime.GOMAXPROCS(procs)
		goal := entries.Load() + 500
		testkit.Eventually(t, "progress", func() bool { return entries.Load() >= goal })
	}
	stop.Store(true)
	testkit.Wait(t, workers...)
	c.check(t, int(entries.Load()))
}

func (s Subject) servesACrowd(t *testing.T) {
	crowd := testkit.Scale(100_000) // more than 16 bits can count
	l := s.New()
	var c section
	var arrived atomic.Int64
	l.Lock()
	waiters := make([]testkit.Task, crowd)
	for i := range waiters {
		waiters[i] = testkit.Go(func() {
			arrived.Add(1)
			l.Lock()
			c.pass(false)
			l.Unlock()
		})
	}
	testkit.Eventually(t, "the crowd", func() bool { return arrived.Load() == int64(crowd) })
	c.check(t, 0)
	checkQueries(t, l, true, true)
	testkit.Run(t, l.Unlock)
	testkit.Wait(t, waiters...)
	c.check(t, crowd)
	checkFree(t, l)
}
