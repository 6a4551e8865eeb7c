package queue

import (
	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/race"
	"github.com/kernsync/kernsync/internal/spin"
)

// sweep frees the slots that every subscriber has received.
//
// It passes down the list of subscribers, and stops at the first that has not got beyond freed: the
// laggard. The next sweep goes on from there, and a pass that reaches the end frees slots. So a receipt
// pays for a step or two, however many subscribers there are. Senders sweep when they run out of room.
// The laggard sweeps when it moves, if items hold pointers or senders wait.
//
// It is held up by a slot that no subscriber needs, but that is still being filled. The caller must go on
// to notify the senders.
func (b *Broadcast[T]) sweep() (freed uint64, heldUp bool) {
	if b.slots.span == 0 {
		panic(notMade)
	}
	b.mu.Lock()
	race.Disable() // those who sweep are not ordered among themselves, or after any subscriber
	freed, heldUp = b.sweepFrom(b.laggard.ReadOnce())
	if !heldUp && b.isSweepHeldUp() {
		b.sweepIsHeldUp.WriteOnce(0)
	}
	b.mu.Unlock()
	race.Enable()
	return freed, heldUp
}

func (b *Broadcast[T]) sweepFrom(s *Subscriber[T]) (freed uint64, heldUp bool) {
	freed, slowest := b.freed.ReadOnce(), b.slowest.ReadOnce()
	for {
		for ; s != nil; s = s.older.ReadOnce() {
			received := b.watchIfAt(s, freed)
			if received == freed {
				b.slowest.WriteOnce(slowest)
				return freed, false
			}
			slowest = earlier(slowest, received)
		}
		if freed = b.free(freed, slowest); freed != slowest {
			b.slowest.WriteOnce(slowest)
			return freed, true
		}
		s, slowest = b.newest.ReadOnce(), b.tail.word.ReadOnce()&^closed
		if s == nil && slowest == freed {
			b.slowest.WriteOnce(slowest)
			return freed, false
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
	// Orders the new list before the look at the tail. Pairs with the barrier in advance.
	arch.SmpMb()
	b.sweep()
	b.senders.notify()
}

// free moves freed on towards a position, and returns how far it got.
func (b *Broadcast[T]) free(from, to uint64) (freed uint64) {
	for freed = from; freed != to && b.awaitFilled(freed); freed += step {
		if b.slots.pointers {
			b.slots.at(freed).clear()
		}
	}
	if freed != from {
		// Release: all use of the slots before they are free. Pairs with put.
		b.freed.StoreRelease(freed)
	}
	return freed
}

// awaitFilled reports whether a claimed slot has been filled. If not, its sender will sweep.
func (b *Broadcast[T]) awaitFilled(position uint64) bool {
	isFilled := func() bool { return b.slots.at(position).says(b.slots.lap(position), filled) }
	if isFilled() || spin.Until(spin.Step, isFilled) {
		return true
	}
	if !b.isSweepHeldUp() {
		b.sweepIsHeldUp.WriteOnce(1)
		// Orders that before the last look at the stamp. Pairs with notifySubscribers.
		arch.HeavyMb()
	}
	return isFilled()
}

func (b *Broadcast[T]) isSweepHeldUp() bool {
	race.Disable()
	heldUp := b.sweepIsHeldUp.ReadOnce() != 0
	race.Enable()
	return heldUp
}

// earlier compares two positions across the wrap.
func earlier(a, b uint64) uint64 {
	if int64(a-b) < 0 {
		return a
	}
	return b
}
