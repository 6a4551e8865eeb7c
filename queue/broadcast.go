package queue

import (
	"context"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/race"
	"github.com/kernsync/kernsync/internal/ring"
	"github.com/kernsync/kernsync/internal/wait"
)

// A Broadcast is a bounded ring from which every [Subscriber] receives every item, in one common order,
// after the LMAX Disruptor. Any number of goroutines may send. The slowest subscriber holds them back;
// with none, a send succeeds and its item is dropped.
//
// It is blocking, in the strict sense: a sender that is descheduled between claiming a slot and filling
// it holds up every subscriber, and in the end the other senders, even in a Try call.
//
// Make one with [NewBroadcast], and do not copy it.
type Broadcast[T any] struct {
	slots   slots[T]
	newest  arch.Pointer[Subscriber[T]] // the first in the list of subscribers
	tail    tail
	freed   arch.Uint64 // every subscriber has received all that is before this position
	_       ring.Pad
	mu      wait.Mutex                  // for changing freed, the sweep, or any list of subscribers
	laggard arch.Pointer[Subscriber[T]] // where the sweep has stopped; nil if there are no subscribers
	slowest arch.Uint64                 // the earliest position that the sweep has met in this pass
	senders wait.Crowd
}

// NewBroadcast returns a Broadcast with no subscribers, sized as by [NewMPMC].
func NewBroadcast[T any](size int) (*Broadcast[T], error) {
	size, err := ring.RoundUp[slot[T]](size)
	if err != nil {
		return nil, err
	}
	b := new(Broadcast[T])
	b.slots.init(size)
	start := b.slots.startNearWrap()
	b.tail.word.WriteOnce(start)
	b.freed.WriteOnce(start)
	b.slowest.WriteOnce(start)
	b.senders.Init()
	b.senders.Bound(size)
	return b, nil
}

// Send adds v, waiting for room. It fails with [ErrClosed] or the context's error, and v is then
// never received. Anyone may call it.
func (b *Broadcast[T]) Send(ctx context.Context, v T) error {
	items := []T{v}
	_, err := b.put(items)
	if err == ErrFull {
		_, err = b.SendBatch(ctx, items)
	}
	return err
}

// TrySend is Send without the wait for room: it fails with [ErrFull] instead.
func (b *Broadcast[T]) TrySend(v T) error {
	_, err := b.put([]T{v})
	return err
}

// SendBatch is Send for all of items, in order, though other senders' items may come between. If it
// fails it returns how many went; just those are received.
func (b *Broadcast[T]) SendBatch(ctx context.Context, items []T) (int, error) {
	return sendAll(ctx, &b.senders, b.room, b.canPut, len(items), func(sent int) (int, error) { return b.put(items[sent:]) })
}

// Len returns how many items the slowest subscriber has yet to receive. Anyone may call it. It does not
// wait, and may be stale.
func (b *Broadcast[T]) Len() (n int) {
	for s := b.firstSubscriber(); s != nil; s = follow(&s.older) {
		n = max(n, s.Len())
	}
	return n
}

// Close makes sends fail and wakes all who wait. Every send that succeeds is still received. Anyone
// may call it, at any time and more than once. It does not wait, and always returns nil.
func (b *Broadcast[T]) Close() error {
	b.tail.close()
	notify(&b.senders)
	b.notifySubscribers()
	return nil
}

func (b *Broadcast[T]) put(items []T) (int, error) {
	for {
		tail := b.tail.load()
		if tail&closed != 0 {
			return 0, ErrClosed
		}
		if len(items) == 0 {
			return 0, nil
		}
		// Acquire: the subscribers' reads of the slots before we overwrite them. Pairs with sweep.
		room := b.slots.length(tail, b.freed.LoadAcquire()+b.slots.span)
		if room == 0 {
			if b.sweep()+b.slots.span == tail {
				return 0, ErrFull
			}
			continue
		}
		n := min(room, len(items))
		if !advance(&b.tail.word, tail, tail+uint64(n)*step) {
			wait.Lost()
			continue
		}
		if n > 1 {
			b.slots.fill(tail, items[:n])
		} else if b.slots.at(tail).fill(b.slots.lap(tail), items[0]); b.slots.startsChunk(tail) {
			b.slots.prefetch(tail, 1)
		}
		if !b.notifySubscribers() && b.slots.pointers {
			b.sweep()
		}
		return n, nil
	}
}

func (b *Broadcast[T]) room() int { return len(b.slots.array) - b.Len() }

// canPut reports whether the queue is closed or has room, or a sweep may find some.
func (b *Broadcast[T]) canPut() bool {
	race.Disable() // whoever asks is not ordered after any subscriber
	defer race.Enable()
	freed, laggard := b.freed.ReadOnce(), b.laggard.ReadOnce()
	return freed+b.slots.span != b.tail.word.ReadOnce() || laggard == nil || laggard.received.ReadOnce() != freed
}

// notifySubscribers follows an update of the tail. It reports whether there are any.
func (b *Broadcast[T]) notifySubscribers() bool {
	wait.AfterUpdate()
	first := b.firstSubscriber()
	for s := first; s != nil; s = follow(&s.older) {
		s.wakeIfReady()
	}
	return first != nil
}

func (b *Broadcast[T]) firstSubscriber() *Subscriber[T] {
	if b.slots.span == 0 {
		panic(notMade)
	}
	return follow(&b.newest)
}
