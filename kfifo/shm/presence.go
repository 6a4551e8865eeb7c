package shm

import (
	"io/fs"
	"time"

	"github.com/kernsync/kernsync/internal/model"
	"github.com/kernsync/kernsync/internal/race"
	"github.com/kernsync/kernsync/kfifo/shm/internal/sleep"
)

// Whoever has a role holds two file locks. The role lock decides who may join. The
// presence lock is a sign of life, and is taken earlier and held longer: a leaver
// first gives up the role, so that it can tell whether it was the last, and neither
// it nor a newcomer that it finds there must look dead meanwhile.

// join takes the role.
func (h *handle) join() error {
	if err := h.lockOrBusy(h.role.presenceLock(), true); err != nil {
		return err
	}
	// After the presence lock, so that a peer which has found the name gone and nobody
	// here is right for good.
	switch removed, err := h.segment.removed(); {
	case err != nil:
		return err
	case removed:
		return fs.ErrNotExist
	}
	if err := h.lockOrBusy(h.role.roleLock(), h.shared); err != nil {
		return err
	}
	if err := h.checkIndices(); err != nil {
		return err
	}
	for {
		// The count above the status makes each opening's word different.
		old := h.own.state.ReadOnce()
		// Release: the locks before the state. Pairs with the acquires in depart
		// and peerFate.
		if h.own.state.CompareAndSwap(old, (old|statusMask)+1+statusOpen) {
			return nil
		}
	}
}

func (h *handle) lockOrBusy(l lock, shared bool) error {
	ok, err := h.segment.tryLock(l, shared)
	if err == nil && !ok {
		return ErrBusy
	}
	return err
}

func (h *handle) checkIndices() error {
	if !h.shared {
		return h.resume()
	}
	// If another has the turn, the check falls to our first call.
	if err := h.tryTurn(); err != nil {
		return err
	}
	return h.passTurn()
}

// depart gives up the role, and marks it closed if nobody else has it.
func (h *handle) depart() error {
	defer h.segment.unlock(h.role.presenceLock()) // if this fails, so does all below
	if race.Enabled {
		race.Release(&h.edges().closed[h.role])
	}
	mine := h.own.state.ReadOnce()
	if err := h.segment.unlock(h.role.roleLock()); err != nil {
		return err
	}
	// Acquire: the state before the look at the lock, so that a newcomer is either
	// seen there or makes the swap fail. Pairs with join.
	state := h.own.state.LoadAcquire()
	if !h.shared {
		state = mine // or a successor that has come and died would be marked closed
	}
	if others, err := h.segment.heldByOthers(h.role.roleLock()); others || err != nil {
		return err
	}
	// Release: the last index and the unlock before the state, so that whoever gets
	// ErrClosed finds the role free. Pairs with peerFate.
	h.own.state.CompareAndSwap(state, state&^statusMask|statusClosed)
	h.own.bell.Ring()
	return nil
}

// A sighting is what was last learnt of the peer.
type sighting struct {
	state    uint32
	probedAt time.Time // when, with that state, it was found there or able to come; or zero
}

// A death, or the loss of the name, is noticed after at most the sum of these.
const (
	probeInterval = 100 * time.Millisecond // the least time between probes that find nothing wrong
	sleepTimeout  = 400 * time.Millisecond // each costs an idle handle some microseconds
)

// peerFate returns nil if the peer is there, or yet to come, and otherwise why not.
func (h *handle) peerFate() error {
	// Acquire: the state before the looks at the peer's lock and index. Pairs with
	// join and depart.
	state := h.peer.state.LoadAcquire()
	if state&statusMask == statusUnused && state|h.sighting.state != 0 {
		return corrupt("the peer's state is %#x after %#x", state, h.sighting.state)
	}
	if state != h.sighting.state {
		h.sighting = sighting{state: state}
	}
	switch state & statusMask {
	case statusUnused:
		return h.probe(h.checkPeerCanCome)
	case statusOpen:
		return h.probe(h.checkPeerLives)
	case statusClosed:
		if race.Enabled {
			race.Acquire(&h.edges().closed[h.role.peer()])
		}
		return ErrClosed
	}
	return corrupt("the peer's state is %#x", state)
}

// probe spares a caller that polls most of the system calls of check.
func (h *handle) probe(check func() error) error {
	now := time.Now()
	if age := now.Sub(h.sighting.probedAt); 0 <= age && age < probeInterval && !sleep.MayBeFake(now) && !model.Running() {
		return nil
	}
	err := check()
	if err == nil {
		h.sighting.probedAt = now
	}
	return err
}

func (h *handle) checkPeerLives() error { return h.unlessPresent(ErrPeerDied) }

func (h *handle) checkPeerCanCome() error {
	if removed, err := h.segment.removed(); !removed {
		return err
	}
	return h.unlessPresent(errRemoved) // it may have opened, and then removed the name
}

// unlessPresent returns verdict if the peer is not there, and has not been since the
// sighting.
func (h *handle) unlessPresent(verdict error) error {
	if held, err := h.segment.heldByOthers(h.role.peer().presenceLock()); held || err != nil {
		return err
	}
	if h.peerStateChanged() {
		return nil // it closed meanwhile, as the next look will find
	}
	return verdict
}

func (h *handle) peerStateChanged() bool { return h.peer.state.ReadOnce() != h.sighting.state }
