package queue

import (
	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/race"
	"github.com/kernsync/kernsync/internal/wait"
)

// sweep frees the slots that every subscriber has received, and returns the new value of freed.
//
// It passes down the list of subscribers, and stops at the first that has not got beyond freed: the
// laggard. The next sweep goes on from there, and a pass that reaches the end frees slots. So a receipt
// pays for a step or two, however many subscribers there are. Senders sweep when they run out of room.
// The laggard sweeps when it moves, if items hold pointers or senders wait.
func (b *Broadcast[T]) sweep() uint64 {
	if b.slots.span == 0 {
		panic(notMade)
	}
	b.mu.Lock()
	race.Disable() // those who sweep are not ordered among themselves, or after any subscriber
	before := b.freed.ReadOnce()
	freed := b.sweepFrom(b.laggard.ReadOnce())
	b.mu.Unlock()
	race.Enable()
	if freed != before && b.senders.Wanted() {
		b.senders.Wake()
	}
	return freed
}

func (b *Broadcast[T]) sweepFrom(s *Subscriber[T]) (freed uint64) {
	freed, slowest := b.freed.ReadOnce(), b.slowest.ReadOnce()
	for {
		for ; s != nil; s = s.older.ReadOnce() {
			received := b.watchIfAt(s, freed)
			if received == freed {
				b.slowest.WriteOnce(slowest)
				return freed
			}
			slowest = earlier(slowest, received)
		}
		if slowest != freed {
			b.clear(freed, slowest)
			freed = slowest
			// Release: all use of the slots before they are free. Pairs with put.
			b.freed.Swap(freed)
			wait.AfterUpdate() // before sweep's look for senders
		}
		s, slowest = b.newest.ReadOnce(), b.tail.word.ReadOnce()&^closed
		if s == nil && slowest == freed {
			b.slowest.WriteOnce(slowest)
			return freed
		}
	}
}

// watchIfAt returns a subscriber's position. If that is freed, the subscriber is now the laggard.
func (b *Broadcast[T]) watchIfAt(s *Subscriber[T], freed uint64) uint64 {
	for {
		// Acquire: its reads of the slots before they are cleared or freed. Pairs with Subscriber.copy.
		received := s.received.LoadAcquire()
		if received != freed || b.laggard.ReadOnce() == s {
			return received
		}
		b.watch(s)
	}
}

// watch makes s, which may be nil, the laggard.
func (b *Broadcast[T]) watch(s *Subscriber[T]) {
	if old := b.laggard.ReadOnce(); old != nil {
		old.lags.WriteOnce(0)
	}
	b.laggard.WriteOnce(s)
	if s != nil {
		s.lags.WriteOnce(1)
	}
	// Orders that before the next look at its position. Pairs with Subscriber.advanced: either we see
	// that it has moved on, or it sees that it lags.
	arch.SmpMb()
}

// sweepAfterChange follows a change of subscribers. A sender that sees any leaves the sweeping to them,
// but one that is joining or leaving may never receive its item.
func (b *Broadcast[T]) sweepAfterChange() {
	// Orders the new list before the look at the tail. Pairs with the AfterUpdate in notifySubscribers.
	arch.SmpMb()
	b.sweep()
}

func (b *Broadcast[T]) clear(from, to uint64) {
	for retries := (wait.Retries{}); from != to; {
		// An item that no subscriber was there for may still be on its way.
		n := b.slots.run(from, filled, b.slots.length(from, to))
		if n == 0 {
			retries.Stalled()
		}
		for end := from + uint64(n)*step; from != end; from += step {
			if b.slots.pointers {
				b.slots.at(from).clear()
			}
		}
	}
}

// earlier compares two positions across the wrap.
func earlier(a, b uint64) uint64 {
	if int64(a-b) < 0 {
		return a
	}
	return b
}
