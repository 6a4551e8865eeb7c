//go:build kernsync_model

package model

import (
	"iter"
	"sync"
	"unsafe"
)

// A thread is a coroutine: only one runs at a time, and it stops only in step
// and block.
type thread struct {
	views
	id       int
	resume   func() (struct{}, bool)
	stop     func()
	suspend  func(struct{}) bool
	awaits   func() bool // set while it is blocked
	yielding bool        // it may also run when nobody else can
	done     bool
}

// background counts the goroutines that Go starts outside a run. A run waits for
// them, since it would take their accesses for its own.
var background sync.WaitGroup

// Go starts a thread, or outside a run a goroutine. An execution ends when all
// its threads have.
func Go(f func()) {
	if e := running.Load(); e != nil {
		e.spawn(f)
	} else {
		background.Go(f)
	}
}

// Parallel runs the functions as threads and waits for them. What came before
// is ordered before them, and they are ordered before what follows.
func Parallel(fs ...func()) {
	e := running.Load()
	threads := make([]*thread, len(fs))
	for i, f := range fs {
		threads[i] = e.spawn(f)
	}
	e.block(func() bool {
		for _, t := range threads {
			if !t.done {
				return false
			}
		}
		return true
	})
	for _, t := range threads {
		e.acquire(e.current, &t.beforeLoads)
	}
}

// Await blocks the thread until ready, which must use no cell, reports true. It
// orders nothing. It is how parking is modelled.
func Await(ready func() bool) {
	e := running.Load()
	if e.tracing && !ready() {
		e.trace("blocks")
	}
	if ready() {
		e.step()
	}
	for !ready() {
		e.block(ready)
	}
}

// Yield sets the thread aside until another has stored something, or none can run.
func Yield() {
	e := running.Load()
	t, changes := e.current, e.changes
	t.yielding = true
	e.block(func() bool { return e.changes != changes })
	t.yielding = false
}

// Publish orders what the thread has done before every later Observe of p. The
// two stand for the ordering in the runtime's mutexes and channels.
func Publish[T any](p *T) {
	e := running.Load()
	e.join(e.edge(unsafe.Pointer(p)), &e.current.beforeLoads)
}

// Observe is the other half of Publish.
func Observe[T any](p *T) {
	e := running.Load()
	e.acquire(e.current, e.edge(unsafe.Pointer(p)))
}

type edge struct {
	address unsafe.Pointer
	view
}

func (e *execution) edge(address unsafe.Pointer) *view {
	for i := range e.edges {
		if e.edges[i].address == address {
			return &e.edges[i].view
		}
	}
	e.edges = append(e.edges, edge{address: address})
	return &e.edges[len(e.edges)-1].view
}

// Global returns p or, in a run, a stand-in that is zero at the start of each
// execution.
func Global[T any](p *T) *T {
	e := running.Load()
	if e == nil {
		return p
	}
	standIn, ok := e.globals[unsafe.Pointer(p)]
	if !ok {
		standIn = unsafe.Pointer(new(T))
		e.globals[unsafe.Pointer(p)] = standIn
	}
	return (*T)(standIn)
}

// Either makes a choice that the checker explores both ways, as a select does
// between two ready cases. A select is fair in the end, so true is rationed.
func Either() bool {
	e := running.Load()
	if e.detours == maxDetours || e.schedule.choose(2, 1) == 0 {
		return false
	}
	e.detours++
	return true
}

const maxDetours = 2

// ThreadID returns the thread's number, which counts from 0 in order of creation.
func ThreadID() int { return running.Load().current.id }

// Assert ends the execution as a failure unless ok.
func Assert(ok bool, format string, args ...any) {
	if !ok {
		running.Load().fail("assertion failed: "+format, args...)
	}
}

func (e *execution) spawn(f func()) *thread {
	if len(e.threads) == maxThreads {
		e.fail("more than %d threads", maxThreads)
	}
	t := e.threads[:maxThreads][len(e.threads)]
	*t = thread{id: len(e.threads)}
	e.threads = append(e.threads, t)
	if e.current != nil {
		e.acquire(t, &e.current.beforeLoads)
	}
	t.resume, t.stop = iter.Pull(func(suspend func(struct{}) bool) {
		defer e.finish(t)
		t.suspend = suspend
		f()
	})
	return t
}
