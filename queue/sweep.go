package queue

import (
	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/model"
	"github.com/kernsync/kernsync/internal/wait"
)

// sweep frees the slots that every subscriber has received, and returns the new value of freed. Senders
// sweep when they run out of room. If items hold pointers, so does the slowest subscriber after each call.
func (b *Broadcast[T]) sweep() uint64 {
	b.mu.Lock()
	defer b.mu.Unlock()
	for freed := b.freed.ReadOnce(); ; {
		slowest := b.tail.word.ReadOnce() &^ closed
		for _, s := range b.currentSubscribers() {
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

func (b *Broadcast[T]) clear(from, to uint64) {
	for retries := (wait.Retries{}); from != to; {
		// An item that no subscriber was there for may still be on its way.
		n := b.slots.run(from, filled, b.slots.length(from, to))
		if n == 0 {
			retries.Stalled()
		}
		for end := from + uint64(n)*step; from != end; from += step {
			if slot := b.slots.at(from); b.slots.pointers {
				if model.Enabled {
					model.Write(&slot.value)
				}
				slot.value = *new(T)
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
