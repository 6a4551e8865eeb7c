package ticket

import (
	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/park"
)

// sleepers are the waiters that have stopped spinning, in the order of their tickets.
type sleepers struct{ queue park.Queue[uint32] }

var waiters park.Waiters[uint32]

// join returns a Waiter to park on until the ticket is called, or nil if it has been meanwhile.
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
	guard := park.Guard(s)
	guard.LockUnseen()
	w := s.queue.First()
	called := w != nil && w.Value == ticket
	if called {
		s.queue.Remove(w)
	}
	guard.UnlockUnseen()
	if called {
		w.Unpark()
	}
}
