package queue

import (
	"context"
	"iter"

	"github.com/kernsync/kernsync/internal/ring"
)

// An MPMC is a bounded queue for any number of senders and receivers.
//
// It is blocking, in the strict sense: a goroutine that is descheduled between claiming a slot and
// filling or emptying it holds up whoever needs that slot next, even in a Try call. Losing a race is
// never reported as full or empty.
//
// Make one with [NewMPMC], and do not copy it.
type MPMC[T any] struct {
	ring               stampedRing[T]
	senders, receivers waitLine[T]
}

// NewMPMC returns an empty MPMC of at least size items, rounded up to a power of two. Each slot takes
// 8 bytes more than a T, plus alignment. It fails with [ErrSize] unless size is between 2 and 1<<31 and
// the slots take at most 64 GiB (on 32-bit machines, 1<<30 and 1 GiB).
func NewMPMC[T any](size int) (*MPMC[T], error) {
	size, err := ring.RoundUp[slot[T]](size)
	if err != nil {
		return nil, err
	}
	q := new(MPMC[T])
	q.ring.slots.init(size)
	q.ring.startNearWrap()
	q.senders.init(size, ErrFull, q.sendStep, q.ring.canPut, &q.receivers)
	q.receivers.init(size, ErrEmpty, q.receiveStep, q.ring.canTake, &q.senders)
	q.senders.peers, q.receivers.peers = &q.receivers.pacer, &q.senders.pacer
	return q, nil
}

func (q *MPMC[T]) sendStep(v T) (none T, err error) {
	if !q.ring.putOne(v) {
		_, err = q.ring.put([]T{v})
	}
	return none, err
}

func (q *MPMC[T]) receiveStep(T) (T, error) {
	if v, ok := q.ring.takeOne(); ok {
		return v, nil
	}
	var v [1]T
	_, err := q.ring.take(v[:])
	return v[0], err
}

func (q *MPMC[T]) put(items []T) (int, error) {
	if q.ring.slots.span == 0 {
		panic(notMade)
	}
	n, err := q.ring.put(items)
	if n > 0 {
		q.receivers.notify()
	}
	return n, err
}

func (q *MPMC[T]) take(dst []T) (int, error) {
	if q.ring.slots.span == 0 {
		panic(notMade)
	}
	n, err := q.ring.take(dst)
	if n > 0 {
		q.senders.notify()
	}
	return n, err
}

// Send adds v, waiting for room. It fails with [ErrClosed] or the context's error, and v is then
// never received. Anyone may call it.
func (q *MPMC[T]) Send(ctx context.Context, v T) error {
	if !q.senders.isEmpty() || !q.ring.putOne(v) {
		_, err := q.senders.call(ctx, v)
		return err
	}
	if q.receivers.isOccupied() {
		q.receivers.serve()
	}
	return nil
}

// TrySend is Send without the wait for room: it fails with [ErrFull] instead.
func (q *MPMC[T]) TrySend(v T) error {
	if !q.senders.isEmpty() || !q.ring.putOne(v) {
		_, err := q.senders.try(v)
		return err
	}
	if q.receivers.isOccupied() {
		q.receivers.serve()
	}
	return nil
}

// SendBatch is Send for all of items, in order, though other senders' items may come between. If it
// fails it returns how many went; just those are received.
func (q *MPMC[T]) SendBatch(ctx context.Context, items []T) (int, error) {
	return sendAll(ctx, &q.senders, q.put, items)
}

// Recv removes the oldest item, waiting for one. It fails with the context's error, or with
// [ErrClosed] once the queue is closed and all that was sent has been received. Anyone may call it.
func (q *MPMC[T]) Recv(ctx context.Context) (T, error) {
	var v T
	ok := q.receivers.isEmpty()
	if ok {
		v, ok = q.ring.takeOne()
	}
	if !ok {
		return q.receivers.call(ctx, v)
	}
	if q.senders.isOccupied() {
		q.senders.serve()
	}
	return v, nil
}

// TryRecv is Recv without the wait for an item: it fails with [ErrEmpty] instead.
func (q *MPMC[T]) TryRecv() (T, error) {
	var v T
	ok := q.receivers.isEmpty()
	if ok {
		v, ok = q.ring.takeOne()
	}
	if !ok {
		return q.receivers.try(v)
	}
	if q.senders.isOccupied() {
		q.senders.serve()
	}
	return v, nil
}

// RecvBatch is Recv for as many of the oldest items as are ready and fit in dst, and returns how
// many. It waits for the first, unless dst is empty.
func (q *MPMC[T]) RecvBatch(ctx context.Context, dst []T) (int, error) {
	return receiveSome(ctx, &q.receivers, q.take, dst)
}

// All calls Recv until the queue is closed and drained or ctx is done, even if items keep coming;
// ctx.Err tells which.
func (q *MPMC[T]) All(ctx context.Context) iter.Seq[T] { return all(ctx, q.Recv) }

// Readable returns a channel for a select, which is ready once TryRecv may report something other than
// [ErrEmpty]. It may be ready in vain, but never misses an item or the closing. It stays ready, so ask
// afresh each time; one that is not used needs no care. Its readiness orders no memory access. Anyone may
// call it. It does not wait.
func (q *MPMC[T]) Readable() <-chan struct{} { return q.receivers.watch() }

// Writable is to TrySend and [ErrFull] what Readable is to TryRecv.
func (q *MPMC[T]) Writable() <-chan struct{} { return q.senders.watch() }

// Cap returns how many items the queue holds, which is the size asked for, rounded up. Anyone may call it.
// It does not wait.
func (q *MPMC[T]) Cap() int { return len(q.ring.slots.array) }

// Len returns the number of items queued. Anyone may call it. It does not wait, and may be stale.
func (q *MPMC[T]) Len() int { return q.ring.length() }

// Close makes sends fail and wakes all who wait. Every send that succeeds is still received. Anyone
// may call it, at any time and more than once. It does not wait, and always returns nil.
func (q *MPMC[T]) Close() error {
	q.ring.tail.close()
	q.senders.notify()
	q.receivers.notify()
	return nil
}
