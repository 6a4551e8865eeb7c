package scenario

import (
	"github.com/kernsync/kernsync/spinlock"
	"github.com/kernsync/kernsync/stress/internal/torture"
)

var spinlockScenarios = []torture.Scenario{{
	Name:   "spinlock/mutex-exclusion",
	Checks: "a Mutex has one holder at a time",
	Setup:  exclusion(zero[spinlock.Mutex]),
}, {
	Name:   "spinlock/tas-exclusion",
	Checks: "a TAS has one holder at a time",
	Setup:  exclusion(zero[spinlock.TAS]),
}, {
	Name:   "spinlock/rwmutex-exclusion",
	Checks: "an RWMutex's writer has neither a reader nor another writer beside it",
	Setup:  sharedExclusion(zero[spinlock.RWMutex]),
}}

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
