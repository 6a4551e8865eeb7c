//go:build kernsync_lockdep

package lockcheck

import (
	"fmt"
	"os"
	"sync/atomic"
)

// A step is something that a goroutine did to a lock.
type step struct {
	action    action
	mode      Mode
	goroutine uint64
	stack     stack
}

type action uint8

const (
	holds action = iota
	waits
	asserts
)

//go:norace
func (h *Hold) step(a action) step { return step{a, h.mode, h.owner.id, h.stack} }

// A finding is a problem. It shares nothing with the records, so it can be read without their lock.
type finding struct {
	kind  Kind
	steps *foundStep // in pairs, each a hold and then a wait; the caller's come last
	next  *finding
}

type foundStep struct {
	step
	subject subject
	next    *foundStep
}

// A subject is a copy of what names a class.
type subject struct {
	identity *class // only to compare
	name     string
	mode     Mode
	firstUse stack
}

//go:norace
func (f *finding) add(s step, c *class) *finding {
	name := make([]byte, len(c.name))
	for i := range name {
		name[i] = c.name[i]
	}
	f.steps = &foundStep{s, subject{c, string(name), c.mode, c.firstUse}, f.steps}
	return f
}

// cycleFinding lists the cycle's orders, each as a hold and a wait, backwards from the one that closes it.
//
//go:norace
func cycleFinding(closing *order) *finding {
	f := &finding{kind: Cycle}
	for o := closing; o != nil; o = o.first.via {
		f.add(o.wanted, o.second).add(o.held, o.first)
	}
	return f
}

//go:norace
func pairFinding(kind Kind, held, other *Hold, a action) *finding {
	f := (&finding{kind: kind}).add(other.step(a), other.lock.class)
	if held != nil {
		f.add(held.step(holds), held.lock.class)
	}
	return f
}

//go:norace
func selfFinding(held, wanted *Hold) *finding {
	if held.mode > Shared {
		return pairFinding(SelfWait, held, wanted, waits)
	}
	return pairFinding(Relock, held, wanted, waits)
}

//go:norace
func notHeldFinding(h *Hold) *finding {
	return pairFinding(NotHeld, h.lock.oldestHold(Exclusive), h, asserts)
}

func stuckFinding(held, wanted *Hold) *finding { return pairFinding(Stuck, held, wanted, waits) }

var handler atomic.Pointer[func(Report)]

// OnReport is explained in package lockdep.
func OnReport(f func(Report)) (previous func(Report)) {
	if old := handler.Swap(&f); old != nil {
		return *old
	}
	return nil
}

func (f *finding) deliver() {
	r := f.report()
	if h := handler.Load(); h != nil && *h != nil {
		(*h)(r)
		return
	}
	fmt.Fprintln(os.Stderr, r.Text)
}
