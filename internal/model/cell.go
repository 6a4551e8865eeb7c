//go:build kernsync_model

package model

import (
	"sync/atomic"
	"unsafe"
)

// Enabled reports whether this is the checker's build.
const Enabled = true

// The functions here are the bodies of package arch's. Outside a run they are
// ordinary atomics, so that all the other tests pass in this build too.

type word interface {
	uint32 | uint64 | unsafe.Pointer
}

// Load returns some value that *p may be seen to hold.
func Load[W word](p *W, order Order) W {
	if e := running.Load(); e != nil {
		return fromBits[W](e.load(unsafe.Pointer(p), toBits(*p), order&^weakening(order != Relaxed)))
	}
	return realLoad(p)
}

// Own is a plain read of a cell by its only writer, and fails unless the last store is ordered
// before it. No other thread can tell when it happens, so it is no step. It works only in a run.
func Own(p *uint32) uint32 {
	e := running.Load()
	l := e.locate(unsafe.Pointer(p), toBits(*p))
	last := l.order[len(l.order)-1]
	if e.current.beforeLoads.latest[l.index] != last {
		e.fail("data race: T%d reads %s as its own, but another has stored to it", e.current.id, l.name())
	}
	return fromBits[uint32](l.stores[last].value)
}

// Store sets *p.
func Store[W word](p *W, v W, order Order) {
	if e := running.Load(); e != nil {
		e.store(unsafe.Pointer(p), toBits(*p), keep(e, v), order&^weakening(order != Relaxed))
		return
	}
	realUpdate(p, func(W) W { return v })
}

// Swap sets *p and returns what it held.
func Swap[W word](p *W, v W) W {
	if e := running.Load(); e != nil {
		bits := keep(e, v)
		return fromBits[W](e.update("Swap", unsafe.Pointer(p), toBits(*p), (Acquire|Release)&^weakening(true),
			func(uint64) (uint64, bool) { return bits, true }))
	}
	return realUpdate(p, func(W) W { return v })
}

// CompareAndSwap sets *p to new if it holds old.
func CompareAndSwap[W word](p *W, old, new W) bool {
	if e := running.Load(); e != nil {
		oldBits, newBits := toBits(old), keep(e, new)
		return oldBits == e.update("CompareAndSwap", unsafe.Pointer(p), toBits(*p), (Acquire|Release)&^weakening(true),
			func(found uint64) (uint64, bool) { return newBits, found == oldBits })
	}
	return realCompareAndSwap(p, old, new)
}

// Add adds to *p and returns the sum.
func Add[W uint32 | uint64](p *W, delta W) W {
	if e := running.Load(); e != nil {
		return delta + fromBits[W](e.update("Add", unsafe.Pointer(p), toBits(*p), (Acquire|Release)&^weakening(true),
			func(found uint64) (uint64, bool) { return toBits(fromBits[W](found) + delta), true }))
	}
	return delta + realUpdate(p, func(found W) W { return found + delta })
}

// Fence executes a barrier.
func Fence(b Barrier) {
	e := running.Load()
	if e == nil {
		atomic.AddUint32(new(uint32), 0)
		return
	}
	if weakening(true) != 0 {
		return
	}
	if b != Loads && b != Stores { // those two touch nothing that other threads see
		e.step()
	}
	e.fence(e.current, b)
	if e.tracing {
		e.trace("%s", b)
	}
}

// Interrupt makes each other thread in turn execute a full fence, wherever it has got to, between
// two of the caller's own. So does membarrier(2), and so does stopping the world. It works only in
// a run.
func Interrupt() {
	e := running.Load()
	caller := e.step()
	e.fullFence(caller)
	for i := 0; i < len(e.threads); i++ { // a thread may start meanwhile
		if t := e.threads[i]; t != caller {
			e.fullFence(t)
			if e.tracing {
				e.trace("interrupts T%d", t.id)
			}
			if !t.done {
				e.step()
			}
		}
	}
	e.fullFence(caller)
}

// LoadWords copies *p as a series of unordered loads, so the copy can tear. It
// works only in a run.
func LoadWords[T any](p *T) T {
	e, v := running.Load(), new(T)
	eachWord(p, v, func(shared, private []byte) {
		bits := e.load(unsafe.Pointer(&shared[0]), bytesToBits(shared), Relaxed)
		copy(private, bytesOf(&bits))
	})
	return *v
}

// StoreWords is the store that goes with LoadWords.
func StoreWords[T any](p *T, v T) {
	e := running.Load()
	e.kept = append(e.kept, unsafe.Pointer(&v))
	eachWord(p, &v, func(shared, private []byte) {
		e.store(unsafe.Pointer(&shared[0]), bytesToBits(shared), bytesToBits(private), Relaxed)
	})
}

func eachWord[T any](a, b *T, f func(a, b []byte)) {
	for a, b := bytesOf(a), bytesOf(b); len(a) > 0; {
		n := min(len(a), int(unsafe.Sizeof(uintptr(0))))
		f(a[:n], b[:n])
		a, b = a[n:], b[n:]
	}
}

func bytesOf[T any](p *T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(p)), unsafe.Sizeof(*p))
}

func bytesToBits(b []byte) (bits uint64) {
	copy(bytesOf(&bits), b)
	return bits
}

func toBits[W word](v W) uint64 { return bytesToBits(bytesOf(&v)) }

func fromBits[W word](bits uint64) W { return *(*W)(unsafe.Pointer(&bits)) }

// keep is toBits for a value that enters a history, where the collector cannot
// see it.
func keep[W word](e *execution, v W) uint64 {
	if p, ok := any(v).(unsafe.Pointer); ok {
		e.kept = append(e.kept, p)
	}
	return toBits(v)
}
