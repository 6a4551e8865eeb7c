//go:build kernsync_model

package model

// Limits that let a view be a plain array.
const (
	maxThreads   = 8
	maxLocations = 96
)

// A view is a set of accesses that are known to have happened. Threads have
// views, and stores carry them from one thread to another; that is all that
// ordering is here. The scheme is that of Kang, Hur, Lahav, Vafeiadis and
// Dreyer's promising semantics, without the promises.
type view struct {
	// For each cell, the last store known, as an index into location.stores.
	// Nothing before it in coherence order can be loaded any more.
	latest [maxLocations]uint16
	// Vector clocks of plain accesses. They are separate because SmpWmb orders
	// writes only.
	reads, writes [maxThreads]uint16
}

// join adds to v what other knows.
func (e *execution) join(v, other *view) {
	for i, l := range e.locations {
		if id := other.latest[i]; id != v.latest[i] {
			l.note(v, id)
		}
	}
	for i := range e.threads {
		v.reads[i] = max(v.reads[i], other.reads[i])
		v.writes[i] = max(v.writes[i], other.writes[i])
	}
}

// views are what one thread knows, and what it is bound to pass on.
type views struct {
	beforeLoads  view // ordered before its later loads
	beforeStores view // ordered before its later stores: the same, less what only SmpRmb brought
	loaded       view // came with its unordered loads, and counts from the next fence
	stored       view // its own stores, which SmpWmb orders
	released     view // went out with its last release
	fenced       view // goes out with every later store, even an unordered one
}

func (e *execution) acquire(t *thread, v *view) {
	e.join(&t.beforeLoads, v)
	e.join(&t.beforeStores, v)
}

// A Barrier is a kind of fence.
type Barrier int

const (
	Loads  Barrier = iota // SmpRmb
	Stores                // SmpWmb
	Full                  // SmpMb
	Light                 // LightMb
	Heavy                 // HeavyMb
)

func (b Barrier) String() string {
	return [...]string{"SmpRmb", "SmpWmb", "SmpMb", "LightMb", "HeavyMb"}[b]
}

// fence executes a barrier. The strong ones are totally ordered, by when they
// run, and each learns what the earlier ones that it pairs with knew.
func (e *execution) fence(t *thread, b Barrier) {
	switch b {
	case Loads:
		e.join(&t.beforeLoads, &t.loaded)
	case Stores:
		e.join(&t.fenced, &t.stored)
	case Light:
		e.acquire(t, &e.heavyFences)
		e.join(&e.lightFences, &t.beforeLoads)
		e.join(&e.lightFences, &t.loaded)
	case Full:
		e.fullFence(t)
	case Heavy:
		e.acquire(t, &e.lightFences)
		e.fullFence(t)
		e.heavyFences = t.beforeLoads
	}
}

func (e *execution) fullFence(t *thread) {
	e.join(&t.beforeLoads, &t.loaded)
	e.join(&t.beforeLoads, &e.fullFences)
	t.beforeStores, t.fenced, e.fullFences = t.beforeLoads, t.beforeLoads, t.beforeLoads
}
