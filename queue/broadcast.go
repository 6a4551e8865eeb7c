package queue

import (
	"context"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/park"
	"github.com/kernsync/kernsync/internal/ring"
	"github.com/kernsync/kernsync/internal/spin"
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
	slots         slots[T]
	newest        arch.Pointer[Subscriber[T]] // the first in the list of subscribers
	senders       waitLine[T]
	subscribers   spin.Pacer
	sweepIsHeldUp arch.Uint32 // by a slot that is being filled, whose sender must take it up again
	tail          tail
	freed         arch.Uint64 // every subscriber has received all that is before this position
	_             ring.Pad
	mu            park.Mutex                  // for changing freed, the sweep, or any list of subscribers
	laggard       arch.Pointer[Subscriber[T]] // where the sweep has stopped; nil if there are no subscribers
	slowest       arch.Uint64                 // the earliest position that the sweep has met in this pass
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
	b.subscribers.Init(size)
	b.senders.peers = &b.subscribers
	b.senders.init(size, ErrFull, b.sendStep, b.canPut, &b.senders) // a send may sweep, and so make room
	return b, nil
}

// Send adds v, waiting for room. It fails with [ErrClosed] or the context's error, and v is then
// never received. Anyone may call it.
func (b *Broadcast[T]) Send(ctx context.Context, v T) error {
	if b.sendAtOnce(v) {
		return nil
	}
	_, err := b.senders.call(ctx, v)
	return err
}

// TrySend is Send without the wait for room: it fails with [ErrFull] instead.
func (b *Broadcast[T]) TrySend(v T) error {
	if b.sendAtOnce(v) {
		return nil
	}
	_, err := b.senders.try(v)
	return err
}

func (b *Broadcast[T]) sendAtOnce(v T) bool {
	if !b.senders.isEmpty() {
		return false
	}
	n, _ := b.putAndNotify([]T{v})
	return n > 0
}

// SendBatch is Send for all of items, in order, though other senders' items may come between. If it
// fails it returns how many went; just those are received.
func (b *Broadcast[T]) SendBatch(ctx context.Context, items []T) (int, error) {
	return sendAll(ctx, &b.senders, b.putAndNotify, items)
}

// Writable returns a channel for a select, which is ready once TrySend may report something other than
// [ErrFull], on the terms of [MPMC.Readable]. Anyone may call it. It waits only for a sweep of the slots.
func (b *Broadcast[T]) Writable() <-chan struct{} {
	defer b.senders.notify() // canPut may have swept
	return b.senders.watch()
}

// Cap returns how far the senders can get ahead of a subscriber, which is the size asked for, rounded up.
// Anyone may call it. It does not wait.
func (b *Broadcast[T]) Cap() int { return len(b.slots.array) }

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
	b.senders.notify()
	b.notifySubscribers()
	return nil
}

func (b *Broadcast[T]) sendStep(v T) (none T, err error) {
	_, err = b.put([]T{v})
	return none, err
}

// putAndNotify serves senders who fell asleep meanwhile, as put may have swept.
func (b *Broadcast[T]) putAndNotify(items []T) (int, error) {
	n, err := b.put(items)
	if b.senders.isOccupied() {
		b.senders.serve()
	}
	return n, err
}

// put adds as many of the first items as it can claim in one step. It fails with ErrClosed, ErrFull or
// errHeldUp.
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
		n := min(len(items), b.slots.length(tail, b.freed.LoadAcquire()+b.slots.span))
		if n == 0 {
			if err := b.makeRoom(tail); err != nil {
				return 0, err
			}
			continue
		}
		if !advance(&b.tail.word, tail, tail+uint64(n)*step) {
			spin.Backoff()
			continue
		}
		b.slots.fill(tail, items[:n])
		heard := b.notifySubscribers()
		if !heard && b.slots.pointers || b.isSweepHeldUp() {
			b.sweep()
		}
		return n, nil
	}
}

func (b *Broadcast[T]) canPut() bool {
	tail := b.tail.word.ReadOnce()
	return tail&closed != 0 || b.freed.ReadOnce()+b.slots.span != tail || b.makeRoom(tail) != ErrFull
}

func (b *Broadcast[T]) makeRoom(tail uint64) error {
	switch freed, heldUp := b.sweep(); {
	case freed+b.slots.span != tail:
		return nil
	case heldUp:
		return errHeldUp
	}
	return ErrFull
}

// notifySubscribers follows the filling of slots, or the closing. It reports whether there are any.
func (b *Broadcast[T]) notifySubscribers() bool {
	// Orders the stamps before the looks for sleepers and at sweepIsHeldUp. Pairs with the HeavyMb in
	// Subscriber.await and in awaitFilled.
	arch.LightMb()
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
