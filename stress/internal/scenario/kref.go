package scenario

import (
	"slices"
	"sync/atomic"

	"github.com/kernsync/kernsync/kref"
	"github.com/kernsync/kernsync/stress/internal/torture"
)

var krefScenarios = []torture.Scenario{{
	Name:   "kref/release",
	Checks: "release runs once, after every holder, and nobody gets the object back",
	Setup:  lastHolderReleases(zero[kref.Ref]),
}}

type refCount interface {
	Init()
	Get()
	GetUnlessZero() bool
	Put(release func()) bool
}

// A countedObject is used through plain memory, so only its count orders the
// release after its holders.
type countedObject struct {
	refs     refCount
	inUse    []bool // by finder
	released atomic.Bool
}

// lastHolderReleases has an owner replace an object over and over, while finders
// race to take references to it. A release that never comes shows as a hang.
func lastHolderReleases[R refCount](newRef func() R) torture.Setup {
	return func(t *torture.Trial) {
		finders := max(t.Workers()-1, 2)
		newObject := func() *countedObject {
			o := &countedObject{refs: newRef(), inUse: make([]bool, finders)}
			o.refs.Init()
			return o
		}
		var current atomic.Pointer[countedObject]
		current.Store(newObject())

		t.Go(1, func(w *torture.Worker) {
			for w.Running() {
				old := current.Swap(newObject())
				old.put(w)
				w.Await(old.released.Load)
				w.Did(1)
				w.Dawdle()
			}
		})
		for finder := range finders {
			t.Go(1, func(w *torture.Worker) {
				for w.Running() {
					o := current.Load()
					w.Dawdle() // lets the count reach zero first
					if o.refs.GetUnlessZero() {
						o.use(w, finder)
						w.Did(1)
					}
				}
			})
		}
	}
}

// use ends by dropping the finder's reference.
func (o *countedObject) use(w *torture.Worker, finder int) {
	o.inUse[finder] = true
	if w.OneIn(4) {
		o.refs.Get()
		o.put(w)
	}
	w.Dawdle()
	if o.released.Load() {
		w.Fatalf("use after release: a holder found its object released")
	}
	o.inUse[finder] = false
	o.put(w)
}

func (o *countedObject) put(w *torture.Worker) {
	o.refs.Put(func() {
		if finder := slices.Index(o.inUse, true); finder >= 0 {
			w.Fatalf("use after release: release found holder %d still at work", finder)
		}
		if o.released.Swap(true) {
			w.Fatalf("use after release: release ran twice")
		}
	})
}
