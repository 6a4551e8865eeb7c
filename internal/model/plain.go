//go:build kernsync_model

package model

import (
	"fmt"
	"hash/fnv"
	"unsafe"
)

// A Plain is an ordinary variable whose accesses are checked for data races.
type Plain[T any] struct{ value T }

// Get reads the variable.
func (p *Plain[T]) Get() T {
	Read(p)
	return p.value
}

// Set writes the variable.
func (p *Plain[T]) Set(v T) {
	Write(p)
	p.value = v
}

// Read declares a plain read of *p.
func Read[T any](p *T) {
	if e := running.Load(); e != nil && unsafe.Sizeof(*p) > 0 {
		e.readPlain(e.variable(unsafe.Pointer(p)))
	}
}

// Write declares a plain write of *p.
func Write[T any](p *T) {
	if e := running.Load(); e != nil && unsafe.Sizeof(*p) > 0 {
		e.writePlain(e.variable(unsafe.Pointer(p)))
	}
}

// ReadSlice declares a plain read of each element.
func ReadSlice[T any](s []T) {
	for i := 0; i < len(s) && Running(); i++ {
		Read(&s[i])
	}
}

// WriteSlice declares a plain write of each element.
func WriteSlice[T any](s []T) {
	for i := 0; i < len(s) && Running(); i++ {
		Write(&s[i])
	}
}

// A variable records when each thread last read and wrote some plain data.
type variable struct {
	index         int
	address       unsafe.Pointer
	reads, writes [maxThreads]uint16
}

func (e *execution) variable(address unsafe.Pointer) *variable {
	for i := range e.variables {
		if e.variables[i].address == address {
			return &e.variables[i]
		}
	}
	e.variables = append(e.variables, variable{index: len(e.variables), address: address})
	return &e.variables[len(e.variables)-1]
}

func (e *execution) readPlain(v *variable) {
	t := e.current
	if e.tracing {
		e.trace("read var%d", v.index)
	}
	e.checkOrdered(v, "read", "write", &v.writes, &t.beforeLoads.writes)
	now := t.beforeLoads.reads[t.id] + 1
	v.reads[t.id], t.beforeLoads.reads[t.id], t.beforeStores.reads[t.id] = now, now, now
}

func (e *execution) writePlain(v *variable) {
	t := e.current
	if e.tracing {
		e.trace("write var%d", v.index)
	}
	e.checkOrdered(v, "write", "write", &v.writes, &t.beforeStores.writes)
	e.checkOrdered(v, "write", "read", &v.reads, &t.beforeStores.reads)
	now := t.beforeLoads.writes[t.id] + 1
	v.writes[t.id], t.beforeLoads.writes[t.id], t.beforeStores.writes[t.id] = now, now, now
	t.stored.writes[t.id] = now
}

func (e *execution) checkOrdered(v *variable, access, earlier string, happened, known *[maxThreads]uint16) {
	for other := range e.threads {
		if happened[other] > known[other] {
			e.fail("data race: T%d's %s of var%d is not ordered after T%d's %s", e.current.id, access, v.index, other, earlier)
		}
	}
}

// Hash stands in for a seeded hash, which would differ from one execution to the next.
func Hash[T any](v T) uint64 {
	h := fnv.New64a()
	fmt.Fprint(h, v)
	return h.Sum64() * 0x9e3779b97f4a7c15 // spreads it to the top bits
}
