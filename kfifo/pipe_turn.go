package kfifo

import (
	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/park"
	"github.com/kernsync/kernsync/internal/race"
)

// A turn is a lock whose waiters can give up. It is handed to them in order, so that a holder which
// blocks inside and comes straight back starves nobody.
type turn struct {
	state    arch.Uint32
	mu       park.Mutex
	sleepers park.Queue[struct{}]
}

const (
	turnFree = iota
	turnHeld
	turnAwaited // held, and somebody may be asleep
)

var turnWaiters park.Waiters[struct{}]

func (t *turn) tryTake() bool {
	// Acquire: the turn before its use. Pairs with pass.
	return t.state.CompareAndSwap(turnFree, turnHeld)
}

// await reports true with the turn taken, or false if done was closed first.
func (t *turn) await(kind park.Kind, done <-chan struct{}) bool {
	w := turnWaiters.Get(kind)
	defer turnWaiters.Put(w)
	t.mu.Lock()
	// Acquire: the turn before its use. Pairs with pass.
	free := t.state.Swap(turnAwaited) == turnFree
	if !free {
		t.sleepers.Push(w)
	}
	t.mu.Unlock()
	if !free && !t.sleepers.Await(&t.mu, w, done) {
		return false
	}
	race.Acquire(t)
	return true
}

// pass ends the caller's turn. It does not wait.
func (t *turn) pass() {
	// Release: the use of the turn before it is free. Pairs with tryTake and await.
	if !t.state.CompareAndSwap(turnHeld, turnFree) {
		t.handOver()
	}
}

func (t *turn) handOver() {
	race.Release(t)
	t.mu.Lock()
	next := t.sleepers.First()
	if next == nil {
		// Release: as in pass.
		t.state.StoreRelease(turnFree)
	} else {
		t.sleepers.Remove(next)
	}
	t.mu.Unlock()
	if next != nil {
		next.Unpark()
	}
}
