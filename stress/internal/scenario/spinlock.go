package scenario

import (
	"sync"
	"sync/atomic"

	"github.com/kernsync/kernsync/spinlock"
	"github.com/kernsync/kernsync/stress/internal/torture"
)

var spinlockScenarios = []torture.Scenario{{
	Name:   "spinlock/mutex-exclusion",
	Checks: "a Mutex has one holder at a time",
	Setup:  exclusion(zero[spinlock.Mutex]),
}, {
	Name:   "spinlock/mutex-wake",
	Checks: "a Mutex that has long had no sleeper wakes one who comes as it is unlocked",
	Setup:  loneWaiter(zero[spinlock.Mutex]),
}, {
	Name:   "spinlock/tas-exclusion",
	Checks: "a TAS has one holder at a time",
	Setup:  exclusion(zero[spinlock.TAS]),
}, {
	Name:   "spinlock/rwmutex-exclusion",
	Checks: "an RWMutex's writer has neither a reader nor another writer beside it",
	Setup:  sharedExclusion(zero[spinlock.RWMutex]),
}, {
	Name:   "spinlock/mutex-cancel",
	Checks: "a waiter that gives up on a Mutex holds nothing and strands nobody",
	Setup:  cancelledWaits(zero[spinlock.Mutex]),
}, {
	Name:   "spinlock/rwmutex-cancel",
	Checks: "a waiter that gives up on an RWMutex holds nothing, and a writer lets in the readers behind it",
	Setup:  cancelledSharedWaits(zero[spinlock.RWMutex]),
}}

// loneWaiter has one Unlock race with one waiter's falling asleep. No later Unlock makes up for a
// lost wake-up, so that is a hang.
func loneWaiter[L sync.Locker](newLock func() L) torture.Setup {
	const (
		calm        = 1 << 16 // Unlocks, after which a spinlock.Mutex leaves out its fence
		longestHold = 1 << 14 // random draws, which outlast a waiter's spinning
	)
	return func(t *torture.Trial) {
		lock := newLock()
		t.Go(1, func(w *torture.Worker) {
			for w.Running() {
				lock.Lock()
				for range calm - 2 + w.Rand.IntN(4) {
					lock.Unlock()
					lock.Lock()
				}
				var coming atomic.Bool
				w.Together(func(w *torture.Worker) {
					defer lock.Unlock()
					w.Await(coming.Load)
					for range w.Rand.IntN(longestHold) {
						w.Rand.Uint64()
					}
				}, func(*torture.Worker) {
					coming.Store(true)
					lock.Lock()
					defer lock.Unlock()
				})
				w.Did(1)
			}
		})
	}
}

type sharedLocker interface {
	tryLocker
	RLock()
	TryRLock() bool
	RUnlock()
}

// sharedExclusion is [exclusion] with as many readers again.
func sharedExclusion[L sharedLocker](newLock func() L) torture.Setup {
	return func(t *torture.Trial) {
		lock, room := newLock(), new(criticalSection)
		each := max(t.Workers()/2, 2)
		t.Go(each, func(w *torture.Worker) { room.contend(w, lock) })
		t.Go(each, func(w *torture.Worker) {
			for w.Running() {
				room.inspect(w, lock)
				w.Did(1)
				w.Dawdle()
			}
		})
	}
}

func (c *criticalSection) inspect(w *torture.Worker, lock sharedLocker) {
	if !w.OneIn(4) || !lock.TryRLock() {
		w.Acquire(lock.RLock)
	}
	defer lock.RUnlock()
	before := *c
	w.Dawdle()
	if before.occupied || *c != before {
		w.Fatalf("writer beside a reader: the guarded state was %+v, then %+v", before, *c)
	}
}
