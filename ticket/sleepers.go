package ticket

import (
	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/park"
	"github.com/kernsync/kernsync/internal/spin"
)

// sleepers are the waiters that have stopped spinning, in the order of their tickets.
type sleepers struct{ queue park.Queue[uint32] }

var waiters park.Waiters[uint32]

var early = uint32(spin.Knob("EARLY", 0))

// join returns a Waiter to park on, or nil if the ticket has been called meanwhile.
func (s *sleepers) join(ticket uint32, called func() bool) *park.Waiter[uint32] {
	w, guard := waiters.Get(park.Contended), park.Guard(s)
	guard.LockUnseen()
	s.insert(w, ticket)
	// Orders the announcement before the recheck. Pairs with wake.
	arch.SmpMb()
	late := called()
	if late {
		s.queue.Remove(w)
	}
	guard.UnlockUnseen()
	if late {
		waiters.Put(w)
		return nil
	}
	return w
}

// insert seldom looks past the last, since sleepers come nearly in order.
//
//go:norace
func (s *sleepers) insert(w *park.Waiter[uint32], ticket uint32) {
	w.Value = ticket
	ahead := s.queue.Last()
	for ahead != nil && int32(ahead.Value-ticket) > 0 {
		ahead = s.queue.Before(ahead)
	}
	s.queue.InsertAfter(ahead, w)
}

// wake follows the update that calls a ticket.
//
//go:norace
func (s *sleepers) wake(ticket uint32) {
	// Orders the call before the look for sleepers. Pairs with sleep.
	park.AfterUpdate()
	if s.queue.IsEmpty() {
		return
	}
	var woken park.WakeList[uint32]
	guard := park.Guard(s)
	guard.LockUnseen()
	for w := s.queue.First(); w != nil && w.Value-ticket <= early; w = s.queue.First() {
		s.queue.Remove(w)
		woken.Add(w)
	}
	guard.UnlockUnseen()
	woken.Wake()
}
