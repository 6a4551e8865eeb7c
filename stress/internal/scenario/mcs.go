package scenario

import (
	"github.com/kernsync/kernsync/mcs"
	"github.com/kernsync/kernsync/stress/internal/torture"
)

var mcsScenarios = []torture.Scenario{{
	Name:   "mcs/lock-exclusion",
	Checks: "a Lock has one holder at a time while its nodes are reused",
	Setup:  nodeExclusion(zero[mcs.Lock]),
}, {
	Name:   "mcs/mutex-exclusion",
	Checks: "a Mutex has one holder at a time",
	Setup:  exclusion(zero[mcs.Mutex]),
}, {
	Name:   "mcs/mutex-order",
	Checks: "a Mutex's first waiter is never overtaken",
	Setup:  fifoOrder(zero[mcs.Mutex]),
}}

type nodeLock interface {
	Acquire(*mcs.Node)
	TryAcquire(*mcs.Node) bool
	Release(*mcs.Node)
}

// nodeExclusion is [exclusion] for a lock to which each worker brings a node.
func nodeExclusion[L nodeLock](newLock func() L) torture.Setup {
	return func(t *torture.Trial) {
		lock, room := newLock(), new(criticalSection)
		t.Go(max(t.Workers(), 2), func(w *torture.Worker) { room.contend(w, &nodeHandle{lock: lock}) })
	}
}

// A nodeHandle is one goroutine's way into a nodeLock.
type nodeHandle struct {
	lock nodeLock
	node mcs.Node
}

func (h *nodeHandle) Lock()         { h.lock.Acquire(&h.node) }
func (h *nodeHandle) TryLock() bool { return h.lock.TryAcquire(&h.node) }
func (h *nodeHandle) Unlock()       { h.lock.Release(&h.node) }
