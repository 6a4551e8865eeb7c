package queue

import (
	"context"
	"iter"
)

// An MPSC is an unbounded queue for any number of senders and one receiver. It starts with a KiB of
// slots, grows by segments of up to 1,024 items or a MiB, and gives each back as the receiver leaves it.
//
// Sending is lock-free, apart from allocating a segment and waking the receiver, and never waits for
// room. Receiving is blocking: a sender that is descheduled between claiming a slot and filling it holds
// up the receiver, even in TryRecv, but no other sender.
//
// Make one with [NewMPSC], and do not copy it.
type MPSC[T any] struct{ unbounded[T] }

// NewMPSC returns an empty MPSC.
func NewMPSC[T any]() *MPSC[T] {
	q := new(MPSC[T])
	q.chain.init(firstSize[T](), keptSize[T](), false)
	return q
}

// An SPMC is an unbounded queue for one sender and any number of receivers. It starts with a KiB of
// slots. When its ring fills, the sender adds one of twice the size, and the receivers finish the old one
// first. Once a ring of more than 1,024 items or a MiB has been drained, one of that size takes its place.
//
// Sending is lock-free, apart from allocating a ring and waking a receiver, and never waits for room.
// Receiving is blocking: if the sender is descheduled between claiming a slot and filling it, receivers
// that reach that slot wait, even in TryRecv. A descheduled receiver holds up nobody.
//
// Make one with [NewSPMC], and do not copy it.
type SPMC[T any] struct{ unbounded[T] }

// NewSPMC returns an empty SPMC.
func NewSPMC[T any]() *SPMC[T] {
	q := new(SPMC[T])
	q.chain.init(firstSize[T](), keptSize[T](), true)
	return q
}

// unbounded holds the methods of MPSC and SPMC.
type unbounded[T any] struct{ chain chain[T] }

// Send adds v. It never waits, though it may yield its P while a backlog grows, so it ignores the context.
// It fails with [ErrClosed], and v is then never received. Only a sender may call it.
func (q *unbounded[T]) Send(_ context.Context, v T) error { return q.TrySend(v) }

// TrySend is the same as Send.
func (q *unbounded[T]) TrySend(v T) error {
	if made(follow(&q.chain.last)).putOne(v) {
		if q.chain.receivers.isOccupied() {
			q.chain.receivers.serve()
		}
		return nil
	}
	_, err := q.chain.put([]T{v})
	return err
}

// SendBatch is Send for all of items, in order, though other senders' items may come between. If it fails
// it returns how many went; just those are received.
func (q *unbounded[T]) SendBatch(_ context.Context, items []T) (int, error) {
	return q.chain.put(items)
}

// Recv removes the oldest item, waiting for one. It fails with the context's error, or with
// [ErrClosed] once the queue is closed and all that was sent has been received. Only a receiver may
// call it.
func (q *unbounded[T]) Recv(ctx context.Context) (T, error) {
	if q.chain.receivers.isEmpty() {
		if v, ok := q.chain.takeOne(); ok {
			return v, nil
		}
	}
	var none T
	return q.chain.receivers.call(ctx, none)
}

// TryRecv is Recv without the wait for an item: it fails with [ErrEmpty] instead.
func (q *unbounded[T]) TryRecv() (T, error) {
	if q.chain.receivers.isEmpty() {
		if v, ok := q.chain.takeOne(); ok {
			return v, nil
		}
	}
	var none T
	return q.chain.receivers.try(none)
}

// RecvBatch is Recv for as many of the oldest items as are ready and fit in dst, and returns how
// many. It waits for the first, unless dst is empty.
func (q *unbounded[T]) RecvBatch(ctx context.Context, dst []T) (int, error) {
	return receiveSome(ctx, &q.chain.receivers, q.chain.take, dst)
}

// All calls Recv until the queue is closed and drained or ctx is done, even if items keep coming;
// ctx.Err tells which.
func (q *unbounded[T]) All(ctx context.Context) iter.Seq[T] { return all(ctx, q.Recv) }

// Readable returns a channel for a select, which is ready once TryRecv may report something other than
// [ErrEmpty]. It may be ready in vain, but never misses an item or the closing. It stays ready, so ask
// afresh each time; one that is not used needs no care. Its readiness orders no memory access. Only a
// receiver may call it. It does not wait.
func (q *unbounded[T]) Readable() <-chan struct{} { return q.chain.receivers.watch() }

// Len returns the number of items queued. Anyone may call it. It does not wait, and may be stale.
func (q *unbounded[T]) Len() int { return q.chain.length() }

// Close makes sends fail and wakes all who wait. Every send that succeeds is still received. Anyone
// may call it, at any time and more than once. It does not wait, and always returns nil.
func (q *unbounded[T]) Close() error { return q.chain.close() }
