package scenario

import (
	"runtime"

	"github.com/kernsync/kernsync/rcu"
	"github.com/kernsync/kernsync/stress/internal/torture"
)

var rcuScenarios = []torture.Scenario{{
	Name:   "rcu/pointer-assign",
	Checks: "an object published by Assign is seen fully built",
	Setup:  storedSnapshots(publishedBy(zero[rcu.Pointer[snapshot]])),
}, {
	Name:   "rcu/pointer-update",
	Checks: "competing updates by CompareAndSwap are neither lost nor seen in part",
	Setup:  updatedSnapshots(publishedBy(zero[rcu.Pointer[snapshot]])),
}, {
	Name:   "rcu/toy",
	Checks: "no reader sees an object that was retired after Synchronize",
	Setup:  gracePeriods(zero[rcu.Toy]),
}, {
	Name:   "rcu/domain",
	Checks: "no reader sees an object aged by a synchronous, polled or callback grace period",
	Setup:  agedObjects(zero[rcu.Domain], (*agingPool).bySynchronize, (*agingPool).byPoll, (*agingPool).byCallback),
}, {
	Name:   "rcu/barrier",
	Checks: "every callback of a flood has run, once, when Barrier returns",
	Setup:  callbackBarriers(newCrampedDomain),
}, {
	Name:   "rcu/list",
	Checks: "a walk meets every element that stays, once and in order",
	Setup:  listWalks(zero[rcu.List[occupant]]),
}, {
	Name:   "rcu/map",
	Checks: "no key is missed and no write lost while the table grows and shrinks",
	Setup:  mapLookups(zero[rcu.Map[int, occupant]]),
}, {
	Name:   "rcu/map-compute",
	Checks: "no other write comes between the read and the write of a Compute or CompareAndSwap",
	Setup:  mapUpdates(zero[rcu.Map[int, int]]),
}}

type snapshotPointer interface {
	Assign(*snapshot)
	Dereference() *snapshot
	CompareAndSwap(old, new *snapshot) bool
}

// A pointerRegister is a [register] that reads, copies and updates.
type pointerRegister struct{ pointer snapshotPointer }

func publishedBy[P snapshotPointer](newPointer func() P) func() pointerRegister {
	return func() pointerRegister { return pointerRegister{newPointer()} }
}

func (r pointerRegister) Load() snapshot   { return *r.pointer.Dereference() }
func (r pointerRegister) Store(s snapshot) { r.pointer.Assign(&s) }

func (r pointerRegister) Update(change func(snapshot) snapshot) {
	for {
		old := r.pointer.Dereference()
		if next := change(*old); r.pointer.CompareAndSwap(old, &next) {
			return
		}
	}
}

type gracePeriodKeeper interface {
	ReadLock()
	ReadUnlock()
	Synchronize()
}

// A resource is plain memory, so only a grace period orders its retirement
// after its last reader.
type resource struct {
	serial  uint64
	retired bool
}

// gracePeriods checks that Synchronize outlasts every reader of the object that
// the writer has just replaced.
func gracePeriods[K gracePeriodKeeper](newKeeper func() K) torture.Setup {
	return func(t *torture.Trial) {
		keeper := newKeeper()
		var current rcu.Pointer[resource]
		current.Assign(new(resource))

		t.Go(1, func(w *torture.Worker) {
			for serial := uint64(1); w.Running(); serial++ {
				old := current.Swap(&resource{serial: serial})
				keeper.Synchronize()
				old.retired = true
				w.Did(1)
				w.Dawdle()
			}
		})
		t.Go(t.Workers()-1, func(w *torture.Worker) {
			for w.Running() {
				var last *resource
				for range 1 + w.Rand.IntN(16) {
					last = useResource(w, keeper, &current)
					w.Did(1)
				}
				// Toy's writer needs a moment with no reader at all, so each
				// reader stays out until the writer has moved on.
				for current.Dereference() == last && w.Running() {
					runtime.Gosched()
				}
			}
		})
	}
}

func useResource(w *torture.Worker, keeper gracePeriodKeeper, current *rcu.Pointer[resource]) *resource {
	keeper.ReadLock()
	defer keeper.ReadUnlock()
	r := current.Dereference()
	if w.OneIn(8) { // leaving a nested section must not end the outer one
		keeper.ReadLock()
		keeper.ReadUnlock()
	}
	w.Dawdle()
	if r.retired {
		w.Fatalf("early grace period: object %d was retired while a reader held it", r.serial)
	}
	return r
}
