package queue

import (
	"context"
	"iter"

	"github.com/kernsync/kernsync/internal/ring"
	"github.com/kernsync/kernsync/internal/wait"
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
	senders, receivers wait.Crowd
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
	q.ring.putting.Bound(size)
	q.ring.taking.Bound(size)
	for _, crowd := range []*wait.Crowd{&q.senders, &q.receivers} {
		crowd.Init()
		crowd.Bound(size)
	}
	return q, nil
}

func (q *MPMC[T]) put(items []T) (int, error) {
	if q.ring.slots.span == 0 {
		panic(notMade)
	}
	n, err := q.ring.put(items, true)
	if n > 0 {
		notify(&q.receivers)
	}
	return n, err
}

func (q *MPMC[T]) take(dst []T) (int, error) {
	if q.ring.slots.span == 0 {
		panic(notMade)
	}
	n, err := q.ring.take(dst)
	if n > 0 {
		notify(&q.senders)
	}
	return n, err
}

// Send adds v, waiting for room. It fails with [ErrClosed] or the context's error, and v is then
// never received. Anyone may call it.
func (q *MPMC[T]) Send(ctx context.Context, v T) error {
	if q.ring.putOne(v) {
		notify(&q.receivers)
		return nil
	}
	_, err := q.SendBatch(ctx, []T{v})
	return err
}

// TrySend is Send without the wait for room: it fails with [ErrFull] instead.
func (q *MPMC[T]) TrySend(v T) error {
	if q.ring.putOne(v) {
		notify(&q.receivers)
		return nil
	}
	_, err := q.put([]T{v})
	return err
}

// SendBatch is Send for all of items, in order, though other senders' items may come between. If it
// fails it returns how many went; just those are received.
func (q *MPMC[T]) SendBatch(ctx context.Context, items []T) (int, error) {
	return sendAll(ctx, &q.senders, q.ring.room, q.ring.canPut, len(items), func(sent int) (int, error) { return q.put(items[sent:]) })
}

// Recv removes the oldest item, waiting for one. It fails with the context's error, or with
// [ErrClosed] once the queue is closed and all that was sent has been received. Anyone may call it.
func (q *MPMC[T]) Recv(ctx context.Context) (T, error) {
	if v, ok := q.ring.takeOne(); ok {
		notify(&q.senders)
		return v, nil
	}
	var v [1]T
	_, err := q.RecvBatch(ctx, v[:])
	return v[0], err
}

// TryRecv is Recv without the wait for an item: it fails with [ErrEmpty] instead.
func (q *MPMC[T]) TryRecv() (T, error) {
	if v, ok := q.ring.takeOne(); ok {
		notify(&q.senders)
		return v, nil
	}
	var v [1]T
	_, err := q.take(v[:])
	return v[0], err
}

// RecvBatch is Recv for as many of the oldest items as are ready and fit in dst, and returns how
// many. It waits for the first, unless dst is empty.
func (q *MPMC[T]) RecvBatch(ctx context.Context, dst []T) (int, error) {
	if len(dst) == 0 {
		return 0, nil
	}
	if n, err := q.take(dst); err != ErrEmpty {
		return n, err
	}
	return retry(ctx, &q.receivers, q.Len, q.ring.canTake, func() (int, error) { return q.take(dst) })
}

// All calls Recv until the queue is closed and drained or ctx is done, even if items keep coming;
// ctx.Err tells which.
func (q *MPMC[T]) All(ctx context.Context) iter.Seq[T] { return all(ctx, q.Recv) }

// Len returns the number of items queued. Anyone may call it. It does not wait, and may be stale.
func (q *MPMC[T]) Len() int { return q.ring.length() }

// Close makes sends fail and wakes all who wait. Every send that succeeds is still received. Anyone
// may call it, at any time and more than once. It does not wait, and always returns nil.
func (q *MPMC[T]) Close() error {
	q.ring.tail.close()
	notify(&q.senders)
	notify(&q.receivers)
	return nil
}
