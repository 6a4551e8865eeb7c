//go:build kernsync_model

package model

import (
	"fmt"
	"runtime/debug"
	"strings"
	"sync/atomic"
	"unsafe"
)

// maxSteps turns an endless loop into a failure. Real tests take a few hundred.
const maxSteps = 5000

var running atomic.Pointer[execution]

// Running reports whether the checker is running a test.
func Running() bool { return running.Load() != nil }

// An execution is one run of a test's function. Its storage serves the next too.
type execution struct {
	schedule        schedule
	preemptionsLeft int
	weakLeft        int

	threads       []*thread
	current, next *thread
	steps         int
	changes       int // stores so far
	detours       int // times that Either has said true

	locations                            []*location
	variables                            []variable
	edges                                []edge
	fullFences, lightFences, heavyFences view
	globals                              map[unsafe.Pointer]unsafe.Pointer
	kept                                 []unsafe.Pointer

	failure string
	tracing bool
	log     []string

	candidates []uint16  // scratch for pick
	runnable   []*thread // scratch for others
}

func newExecution() *execution {
	e := &execution{globals: map[unsafe.Pointer]unsafe.Pointer{}}
	for range maxThreads {
		e.threads = append(e.threads, new(thread))
	}
	for range maxLocations {
		e.locations = append(e.locations, new(location))
	}
	return e
}

// run executes body once and leaves the outcome in e.failure.
func (e *execution) run(s schedule, b Bounds, tracing bool, body func()) {
	clear(e.globals)
	*e = execution{
		schedule: s, preemptionsLeft: b.Preemptions, weakLeft: b.Weak, tracing: tracing,
		threads: e.threads[:0], locations: e.locations[:0], variables: e.variables[:0], edges: e.edges[:0],
		globals: e.globals, kept: e.kept[:0], candidates: e.candidates, runnable: e.runnable,
	}
	for e.next = e.spawn(body); e.next != nil && e.failure == ""; {
		e.current, e.next = e.next, nil
		e.current.resume()
		if e.next == nil && e.failure == "" {
			e.next = e.successor()
		}
	}
	for _, t := range e.threads {
		e.current = t
		t.stop()
	}
}

// abandon is the panic that unwinds the threads of a failed execution.
type abandon struct{}

func (e *execution) fail(format string, args ...any) {
	if e.failure == "" {
		e.failure = fmt.Sprintf(format, args...)
		e.trace("fails")
	}
	panic(abandon{})
}

// finish is deferred by every thread.
func (e *execution) finish(t *thread) {
	t.done = true
	if r := recover(); r != nil && e.failure == "" {
		e.failure = fmt.Sprintf("panic in T%d: %v\n%s", t.id, r, debug.Stack())
	}
}

// step comes before each access that other threads can see, and may preempt.
func (e *execution) step() *thread {
	t := e.current
	if e.failure != "" {
		panic(abandon{}) // a deferred call, during the unwinding
	}
	if e.preemptionsLeft > 0 {
		others := e.others()
		if choice := e.schedule.choose(1+len(others), preemptOdds); choice > 0 {
			e.preemptionsLeft--
			e.next = others[choice-1]
			e.suspend(t)
		}
	}
	if e.steps++; e.steps > maxSteps {
		e.fail("livelock: no end after %d steps", maxSteps)
	}
	return t
}

func (e *execution) block(until func() bool) {
	t := e.current
	t.awaits = until
	e.suspend(t)
	t.awaits = nil
}

func (e *execution) suspend(t *thread) {
	if !t.suspend(struct{}{}) {
		panic(abandon{})
	}
}

func (t *thread) canRun() bool { return !t.done && (t.awaits == nil || t.awaits()) }

func (e *execution) others() []*thread {
	e.runnable = e.runnable[:0]
	for _, t := range e.threads {
		if t != e.current && t.canRun() {
			e.runnable = append(e.runnable, t)
		}
	}
	return e.runnable
}

// successor chooses who runs when the current thread has blocked or ended. It
// returns nil if nobody can.
func (e *execution) successor() *thread {
	if others := e.others(); len(others) > 0 {
		return others[e.schedule.choose(len(others), 1)]
	}
	var blocked []string
	for i := range e.threads {
		// In rotation, so that two threads that yield both get their turn.
		switch t := e.threads[(e.current.id+1+i)%len(e.threads)]; {
		case t.yielding || t.canRun():
			return t
		case !t.done:
			blocked = append(blocked, fmt.Sprint("T", t.id))
		}
	}
	if blocked != nil {
		e.failure = "deadlock: nobody is left to wake " + strings.Join(blocked, ", ")
	}
	return nil
}
