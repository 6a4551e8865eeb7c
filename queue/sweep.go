package queue

import (
	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/race"
	"github.com/kernsync/kernsync/internal/wait"
)

// sweep frees the slots that every subscriber has received, and returns the new value of freed. Senders
// sweep when they run out of room. If items hold pointers, so does the slowest subscriber after each call.
func (b *Broadcast[T]) sweep() uint64 {
	if b.slots.span == 0 {
		panic(notMade)
	}
	b.mu.Lock()
	subscribers := b.currentSubscribers()
	race.Disable() // those who sweep are not ordered among themselves, or after any subscriber
	defer race.Enable()
	defer b.mu.Unlock()
	for freed := b.freed.ReadOnce(); ; {
		slowest := b.tail.word.ReadOnce() &^ closed
		for _, s := range subscribers {
			// Acquire: its reads of the slots before they are cleared or freed. Pairs with Subscriber.copy.
			slowest = earlier(slowest, s.received.LoadAcquire())
		}
		if earlier(slowest, freed) == slowest {
			return freed
		}
		b.clear(freed, slowest)
		freed = slowest
		// Release: all use of the slots before they are free. Pairs with put.
		b.freed.StoreRelease(freed)
		// Orders that before the next look at the subscribers. Pairs with Subscriber.advanced: either we see
		// that one has moved on, or it sees that it was the slowest.
		arch.SmpMb()
	}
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
