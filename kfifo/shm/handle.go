package shm

import (
	"errors"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/membarrier"
	"github.com/kernsync/kernsync/internal/model"
	"github.com/kernsync/kernsync/internal/park"
	"github.com/kernsync/kernsync/internal/race"
	"github.com/kernsync/kernsync/internal/ring"
	"github.com/kernsync/kernsync/kfifo/shm/internal/sleep"
)

// A handle is all that a Writer and a Reader have in common.
//
// Close must not unmap the segment under a running call. A call sets busy and then
// looks at closed; Close sets closed and then waits for busy to clear. The barrier
// between is asymmetric, so that a call takes no locked instruction for it.
type handle struct {
	_      ring.Pad
	busy   arch.Uint32
	closed arch.Uint32
	mu     park.Mutex   // held throughout Close, and by whatever may overlap it without being a call
	closer sleep.Parker // where Close waits for a call to end

	// Fixed at opening.
	segment segment
	role    role
	shared  bool

	// These belong to the running call and, when there is none, to Close or to the
	// lease's timer.
	cursor
	hasTurn  bool   // may use the cursor; always so unless shared
	peeked   []byte // the record that is lent to the user, or nil
	pacer    pacer
	sighting sighting
	alarm    alarm
	place    sleep.Place // anyone may unpark it
	lease    lease
	_        ring.Pad
}

func (h *handle) open(name string, r role, shared bool) error {
	membarrier.Start() // until then LightMb is a real fence
	return onPath("open", name, func(path string) error {
		s, err := openSegment(path)
		if err != nil {
			return err
		}
		return h.attach(s, r, shared)
	})
}

// attach takes charge of s, even if it fails.
func (h *handle) attach(s segment, r role, shared bool) error {
	h.segment, h.role, h.shared, h.hasTurn = s, r, shared, !shared
	h.cursor = newCursor(s.header, s.data, r)
	if err := h.join(); err != nil {
		// Closing is not enough: a child between fork and exec shares the locks.
		s.unlock(r.roleLock())
		s.unlock(r.presenceLock())
		s.close()
		s.unmapRing()
		return err
	}
	return nil
}

// enter begins a call, and reports whether the handle is open. Either way, leave
// must follow.
func (h *handle) enter() bool {
	h.checkOpened()
	if h.busy.ReadOnce() != 0 {
		panic("shm: concurrent calls on one handle")
	}
	h.busy.WriteOnce(1)
	// Orders busy before the look at closed. Pairs with the HeavyMb in close.
	arch.LightMb()
	return !h.isClosed()
}

func (h *handle) leave() {
	// Release: the call's accesses before the unmapping. Pairs with isIdle.
	h.busy.StoreRelease(0)
	// Orders busy before the look at closed. Pairs with the HeavyMb in close.
	arch.LightMb()
	if h.isClosed() {
		h.closer.Unpark()
		// Acquire: the flag before whatever follows an ErrClosed. Pairs with close.
		h.closed.LoadAcquire()
		race.Acquire(&h.closed)
	}
}

func (h *handle) checkOpened() {
	if h.segment.header == nil {
		panic("shm: handle was not made by an Open function")
	}
}

func (h *handle) isClosed() bool { return h.closed.ReadOnce() != 0 }

func (h *handle) isIdle() bool {
	// Acquire: the last call's accesses before the unmapping. Pairs with leave.
	return h.busy.LoadAcquire() == 0
}

func (h *handle) close() error {
	h.checkOpened()
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.isClosed() {
		return nil
	}
	// Release: what the closer did before the flag. Pairs with leave.
	h.closed.StoreRelease(1)
	// Orders closed before the look at busy. Pairs with the LightMb in enter and
	// in leave.
	arch.HeavyMb()
	if !h.isIdle() {
		h.rouse()
		for !h.isIdle() {
			h.closer.Park()
		}
	}
	h.lease.mu.Lock()
	defer h.lease.mu.Unlock()
	h.alarm.clear()
	if model.Enabled {
		model.Write(&h.cursor)
	}

	if h.peeked != nil {
		// A successor may now consume the record, and the writer overwrite it.
		return errors.Join(h.segment.unmapRingExcept(h.peeked), h.passTurn(), h.depart(), h.segment.close())
	}
	return errors.Join(h.passTurn(), h.depart(), h.segment.close(), h.segment.unmapRing())
}

// dropPeeked unmaps what close has left for the sake of a peeked record.
func (h *handle) dropPeeked() error {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.peeked == nil {
		return nil
	}
	h.peeked = nil
	return h.segment.unmapRing()
}

func (h *handle) maxRecord() int {
	h.checkOpened()
	return int(maxRecord(h.capacity()))
}
