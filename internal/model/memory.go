//go:build kernsync_model

package model

import (
	"slices"
	"unsafe"
)

// An Order is the ordering of one access.
type Order int

const (
	Relaxed Order = 0
	Acquire Order = 1
	Release Order = 2
	// AtOnce, with Release, makes a store reach all other threads at one moment. x86
	// and ARMv8 promise that of every store, and the kernel's model of none.
	AtOnce Order = 4
)

// A location is the history of one cell. Real memory is only ever read, for the
// first value, so each execution starts from the same state.
type location struct {
	index   int
	address unsafe.Pointer
	stores  []store  // as executed; the first is the initial value
	order   []uint16 // indexes into stores, in coherence order
}

type store struct {
	value    uint64
	position int  // in location.order
	step     int  // for traces
	updated  bool // a read-modify-write read it, so no store may come between them
	carries  view
}

func (e *execution) locate(address unsafe.Pointer, initial uint64) *location {
	for _, l := range e.locations {
		if l.address == address {
			return l
		}
	}
	n := len(e.locations)
	if n == maxLocations {
		e.fail("more than %d cells in use", maxLocations)
	}
	e.locations = e.locations[:n+1]
	l := e.locations[n]
	*l = location{n, address, append(l.stores[:0], store{value: initial}), append(l.order[:0], 0)}
	return l
}

// note adds one store to a view.
func (l *location) note(v *view, id uint16) {
	if l.stores[id].position > l.stores[v.latest[l.index]].position {
		v.latest[l.index] = id
	}
}

// pick chooses among the stores that v does not rule out and that suit. Taking
// any but the last in coherence order is a weak choice, and is rationed.
func (e *execution) pick(l *location, v *view, suits func(*store) bool) uint16 {
	candidates := append(e.candidates[:0], l.order[len(l.order)-1])
	if e.weakLeft > 0 {
		for i := len(l.order) - 2; i >= l.stores[v.latest[l.index]].position; i-- {
			if suits(&l.stores[l.order[i]]) {
				candidates = append(candidates, l.order[i])
			}
		}
	}
	e.candidates = candidates
	choice := e.schedule.choose(len(candidates), weakOdds)
	if choice > 0 {
		e.weakLeft--
	}
	return candidates[choice]
}

func (e *execution) read(t *thread, l *location, id uint16, order Order) {
	l.note(&t.beforeLoads, id)
	l.note(&t.beforeStores, id)
	if order&Acquire != 0 {
		e.acquire(t, &l.stores[id].carries)
	} else {
		e.join(&t.loaded, &l.stores[id].carries)
	}
}

// write puts a store directly after another in coherence order.
func (e *execution) write(t *thread, l *location, after uint16, value uint64, order Order) *store {
	id, position := uint16(len(l.stores)), l.stores[after].position+1
	l.stores = append(l.stores, store{value: value, step: e.steps, carries: t.fenced})
	l.order = slices.Insert(l.order, position, id)
	for i := position; i < len(l.order); i++ {
		l.stores[l.order[i]].position = i
	}
	l.note(&t.beforeLoads, id)
	l.note(&t.beforeStores, id)
	l.note(&t.stored, id)
	s := &l.stores[id]
	if order&Release != 0 {
		e.join(&s.carries, &t.beforeLoads)
		e.join(&t.stored, &s.carries)
		t.released = s.carries
	}
	if order&AtOnce != 0 {
		// It takes a place among the full fences, but is no fence to its own thread.
		e.join(&s.carries, &e.fullFences)
		e.fullFences = s.carries
	}
	e.changes++
	return s
}

func (e *execution) load(address unsafe.Pointer, initial uint64, order Order) uint64 {
	t := e.step()
	l := e.locate(address, initial)
	id := e.pick(l, &t.beforeLoads, func(*store) bool { return true })
	e.read(t, l, id, order)
	if e.tracing {
		e.trace("%s %s = %s", order.loadName(), l.name(), l.describe(id))
	}
	return l.stores[id].value
}

func (e *execution) store(address unsafe.Pointer, initial, value uint64, order Order) {
	t := e.step()
	l := e.locate(address, initial)
	after := e.pick(l, &t.beforeStores, func(s *store) bool { return !s.updated })
	s := e.write(t, l, after, value, order)
	if e.tracing {
		e.trace("%s %s = %s%s", order.storeName(), l.name(), formatValue(value), l.overtaken(s))
	}
}

// update is a read-modify-write. If change declines, it is an unordered load.
func (e *execution) update(name string, address unsafe.Pointer, initial uint64, order Order, change func(uint64) (uint64, bool)) uint64 {
	t := e.step()
	l := e.locate(address, initial)
	id := e.pick(l, &t.beforeLoads, func(s *store) bool {
		_, writes := change(s.value)
		return !writes || !s.updated
	})
	old := l.stores[id].value
	value, writes := change(old)
	if !writes {
		e.read(t, l, id, Relaxed)
		if e.tracing {
			e.trace("%s %s fails on %s", name, l.name(), l.describe(id))
		}
		return old
	}
	if e.tracing {
		e.trace("%s %s = %s, was %s", name, l.name(), formatValue(value), l.describe(id))
	}
	e.read(t, l, id, order)
	if order&Acquire != 0 {
		// The kernel's rule for an unlock and then a lock, on one thread or one
		// lock: what preceded the first precedes the stores after the second.
		e.join(&t.fenced, &t.released)
		e.join(&t.fenced, &l.stores[id].carries)
	}
	l.stores[id].updated = true
	s := e.write(t, l, id, value, order)
	e.join(&s.carries, &l.stores[id].carries) // it continues a release sequence
	return old
}
