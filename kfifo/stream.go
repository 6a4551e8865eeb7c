package kfifo

import (
	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/park"
	"github.com/kernsync/kernsync/internal/ring"
	"github.com/kernsync/kernsync/internal/spin"
)

// A stream is a Fifo whose sides can wait for each other and which can be
// closed. Chan and the pipe are both made of one.
//
// A send takes no locked instruction, so it can race with close. The sender
// publishes and then looks at closed; the receiver sees closed and then looks at
// the ring; a barrier on each side makes at least one notice the other. If only
// the receiver does, it takes the elements. If the sender does, the two settle it
// with one compare-and-swap on end.
type stream[T any] struct {
	sender side
	_      ring.Pad
	closed arch.Uint32
	kind   park.Kind
	end    arch.Uint64     // 0, or decided plus the counter at which the stream ends
	items  park.SoleWaiter // the receiver sleeps on it
	room   park.SoleWaiter // the sender sleeps on it

	fifo     Fifo[T] // begins with what is only read, and ends with a Pad
	receiver side
	drained  bool // the receiver has reached the end, and must not look at the ring again
}

// A side is what the sender or the receiver keeps for itself.
type side struct {
	notifier park.Notifier
	pacer    spin.Pacer
	trickle  bool // its last look found little
}

const decided = 1 << 32

const chanNotMade = "kfifo: Chan was not made by NewChan"

func (s *stream[T]) init(slots []T) {
	s.kind = park.KindHere()
	s.sender.pacer.Init(len(slots))
	s.receiver.pacer.Init(len(slots))
	s.fifo.attach(slots)
}

func (s *stream[T]) close() {
	// Release: what the closer did before the flag. Pairs with isClosed.
	s.closed.Swap(1)
	s.items.Wake()
	s.room.Wake()
}

func (s *stream[T]) isClosed() bool {
	// Acquire: the flag before whatever follows an ErrClosed. Pairs with close.
	return s.closed.LoadAcquire() != 0
}

// seemsClosed is isClosed without the ordering.
func (s *stream[T]) seemsClosed() bool { return s.closed.ReadOnce() != 0 }

// isCommitted reports whether commit would have nothing to do but notify. It inlines, as commit does not.
func (s *stream[T]) isCommitted() bool { return !s.fifo.prefetchIsDue() && !s.isClosed() }

// commit follows the publishing of n elements. It reports whether they count as
// sent, and takes them back if not.
func (s *stream[T]) commit(n int) bool {
	if !s.items.Unattended() {
		s.items.Notify(&s.sender.notifier)
	}
	if s.fifo.prefetchIsDue() {
		s.fifo.prefetch()
	}
	return !s.isClosed() || s.commitClosed(uint32(n))
}

func (s *stream[T]) commitClosed(n uint32) bool {
	f := &s.fifo
	if s.decideEnd(own(&f.in)) == own(&f.in) {
		return true
	}
	f.in.WriteOnce(own(&f.in) - n)
	f.clear(own(&f.in), n)
	return false
}

// decideEnd proposes where the stream ends, and returns the first proposal.
func (s *stream[T]) decideEnd(counter uint32) uint32 {
	s.end.CompareAndSwap(0, decided|uint64(counter))
	// Acquire: the decision before the last look at the ring. Pairs with the
	// compare-and-swap above.
	return uint32(s.end.LoadAcquire())
}

// freed follows the removal of elements.
func (s *stream[T]) freed() {
	if !s.room.Unattended() {
		s.room.Notify(&s.receiver.notifier)
	}
}

// pollItems returns nil if the receiver can take an element, and otherwise
// ErrEmpty or ErrClosed. It does not wait.
func (s *stream[T]) pollItems() error {
	f := &s.fifo
	switch {
	case s.drained:
		return ErrClosed
	case f.filled(1) > 0:
		return nil
	case !s.isClosed():
		return ErrEmpty
	}
	// Orders the sight of closed before the look at the ring. Pairs with the
	// notifying in commit.
	s.items.Sync()
	if f.filled(1) == 0 && s.decideEnd(own(&f.out)) == own(&f.out) {
		s.drained = true
		return ErrClosed
	}
	f.filled(1)
	return nil
}

// An interrupter can end a wait. It is asked only when the wait has to sleep.
type interrupter interface{ Done() <-chan struct{} }

// awaitItems waits until pollItems has news, or the wait is interrupted.
func (s *stream[T]) awaitItems(stop interrupter) { s.await(&s.receiver, stop) }

// awaitRoom waits until there is room or the stream is closed, and reports false
// if it is interrupted first.
func (s *stream[T]) awaitRoom(stop interrupter) bool { return s.await(&s.sender, stop) }

// await is one function for both sides, and the calls around it are kept flat,
// because every return after a goroutine switch is mispredicted.
func (s *stream[T]) await(me *side, stop interrupter) bool {
	f := &s.fifo
	if f.size == 0 {
		panic(chanNotMade)
	}
	peer, mine, theirs, look := &s.receiver, &s.room, &s.items, func() uint32 { return f.room(len(f.slots)) }
	if me == &s.receiver {
		if s.drained {
			return true
		}
		peer, mine, theirs, look = &s.sender, theirs, mine, func() uint32 { return f.filled(len(f.slots)) }
	}
	var found uint32
	ready := func() bool {
		found = look()
		me.trickle = 0 < found && found < f.size/4
		return found > 0 || s.isClosed()
	}
	if me.trickle {
		me.pacer.Gather()
	}
	if ready() || me.pacer.Poll(ready) {
		return true
	}
	peer.pacer.PeerSleeps()
	theirs.NotifierRests(&me.notifier)
	mine.Urgent = me.pacer.IsUrgent()
	ok := mine.Sleep(s.kind, stop.Done(), ready)
	me.pacer.Woke(me == &s.receiver && found > 1)
	return ok
}
