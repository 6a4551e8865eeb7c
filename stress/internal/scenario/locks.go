package scenario

import (
	"runtime"
	"sync"

	"github.com/kernsync/kernsync/stress/internal/torture"
)

type tryLocker interface {
	sync.Locker
	TryLock() bool
}

// exclusion checks that a lock has one holder at a time.
func exclusion[L tryLocker](newLock func() L) torture.Setup {
	return func(t *torture.Trial) {
		lock, room := newLock(), new(criticalSection)
		t.Go(max(t.Workers(), 2), func(w *torture.Worker) { room.contend(w, lock) })
	}
}

// A criticalSection is plain memory: atomics here would supply the ordering that
// the lock is supposed to.
type criticalSection struct {
	occupied bool
	visits   uint64
}

func (c *criticalSection) contend(w *torture.Worker, lock tryLocker) {
	for w.Running() {
		c.visit(w, lock)
		w.Did(1)
		w.Dawdle() // lets the queue drain, so that the uncontended paths run too
	}
}

func (c *criticalSection) visit(w *torture.Worker, lock tryLocker) {
	if !w.OneIn(4) || !lock.TryLock() {
		w.Acquire(lock.Lock)
	}
	defer lock.Unlock()
	if c.occupied {
		w.Fatalf("two holders: took the lock and found another goroutine inside")
	}
	c.occupied = true
	before := c.visits
	w.Dawdle()
	if c.visits != before {
		w.Fatalf("two holders: a guarded count went from %d to %d under the lock", before, c.visits)
	}
	c.visits++
	c.occupied = false
}

type fairLocker interface {
	sync.Locker
	IsContended() bool
}

// fifoOrder checks that a waiter is not overtaken. IsContended shows only that
// someone has queued, so each turn knows who is first in line and pits the
// others against it: later arrivals, and the holder coming straight back.
func fifoOrder[L fairLocker](newLock func() L) torture.Setup {
	return func(t *torture.Trial) {
		t.Go(t.Workers()/4, func(w *torture.Worker) {
			lock := newLock()
			for w.Running() {
				if overtakers := raceFirstWaiter(w, lock); overtakers > 0 {
					w.Fatalf("unfair: the first waiter was overtaken by %d later ones, want 0", overtakers)
				}
				w.Did(1)
			}
		})
	}
}

func raceFirstWaiter(w *torture.Worker, lock fairLocker) (overtakers int) {
	served := 0
	first := func(*torture.Worker) {
		lock.Lock()
		defer lock.Unlock()
		overtakers = served
	}
	later := func(*torture.Worker) {
		lock.Lock()
		defer lock.Unlock()
		served++
	}
	holder := func(w *torture.Worker) {
		for range w.Rand.IntN(4) {
			runtime.Gosched() // lets the latecomers queue
		}
		w.Dawdle()
		lock.Unlock()
		later(w)
	}

	lock.Lock()
	w.Together(first, func(w *torture.Worker) {
		contended := false
		defer func() {
			if !contended { // the trial was abandoned
				lock.Unlock()
			}
		}()
		w.Await(lock.IsContended)
		contended = true
		w.Together(later, later, holder)
	})
	return overtakers
}
