package queue

import (
	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/inline"
	"github.com/kernsync/kernsync/internal/race"
	"github.com/kernsync/kernsync/internal/ring"
	"github.com/kernsync/kernsync/internal/spin"
)

// A stampedRing is Dmitry Vyukov's bounded queue for many senders and receivers, with batches,
// closing, and true answers of full and empty.
type stampedRing[T any] struct {
	slots slots[T]
	tail  tail
	head  arch.Uint64
	_     ring.Pad
}

func (r *stampedRing[T]) startNearWrap() {
	start := r.slots.startNearWrap()
	r.tail.word.WriteOnce(start)
	r.head.WriteOnce(start)
}

// putOne and takeOne are the usual cases of put and take, in half the time: one item, at the first
// try. If they report false, as they do for a ring without slots, nothing has changed. They find the
// slot before they claim it, since nothing after a locked instruction can start early.

func (r *stampedRing[T]) putOne(v T) (ok bool) {
	inline.Do(func() {
		if r.slots.array == nil {
			return
		}
		tail := r.tail.load()
		slot, lap := r.slots.at(tail), r.slots.lap(tail)
		race.Disable()
		ok = tail&closed == 0 && slot.says(lap, 0) && advance(&r.tail.word, tail, tail+step)
		race.Enable()
		if !ok {
			backOffIfMoved(&r.tail.word, tail)
			return
		}
		slot.fill(lap, v)
		if r.slots.startsChunk(tail) {
			r.slots.prefetch(tail, 1)
		}
	})
	return ok
}

func (r *stampedRing[T]) takeOne() (v T, ok bool) {
	inline.Do(func() {
		if r.slots.array == nil {
			return
		}
		head := r.loadHead()
		slot, lap := r.slots.at(head), r.slots.lap(head)
		race.Disable()
		ok = slot.says(lap, filled) && advance(&r.head, head, head+step)
		race.Enable()
		if !ok {
			backOffIfMoved(&r.head, head)
			return
		}
		v = slot.drain(lap + r.slots.span)
		if r.slots.startsChunk(head) {
			r.slots.prefetch(head, 1)
		}
	})
	return v, ok
}

// backOffIfMoved follows a claim that failed, perhaps because another came first.
func backOffIfMoved(end *arch.Uint64, position uint64) {
	if end.ReadOnce() != position {
		spin.Backoff()
	}
}

func (r *stampedRing[T]) loadHead() uint64 {
	race.Disable()
	// Acquire: the head before the look at the tail. Pairs with advance.
	head := r.head.LoadAcquire()
	race.Enable()
	return head
}

// put adds as many of the first items as it can claim in one step. It fails with ErrClosed, ErrFull or
// errHeldUp.
func (r *stampedRing[T]) put(items []T) (int, error) {
	for {
		tail := r.tail.load()
		if tail&closed != 0 {
			return 0, ErrClosed
		}
		if len(items) == 0 {
			return 0, nil
		}
		race.Disable()
		n := r.slots.run(tail, 0, len(items))
		race.Enable()
		switch {
		case n > 0 && advance(&r.tail.word, tail, tail+uint64(n)*step):
			r.slots.fill(tail, items[:n])
			return n, nil
		case n > 0 || r.tail.word.ReadOnce() != tail:
			spin.Backoff()
		case tail-r.head.ReadOnce() == r.slots.span:
			return 0, ErrFull
		default:
			return 0, errHeldUp
		}
	}
}

// take removes as many of the oldest items as it can claim in one step. It fails with ErrClosed, ErrEmpty
// or errHeldUp.
func (r *stampedRing[T]) take(dst []T) (int, error) {
	for {
		head := r.loadHead()
		race.Disable()
		n := r.slots.run(head, filled, len(dst))
		race.Enable()
		if n > 0 && advance(&r.head, head, head+uint64(n)*step) {
			r.slots.drain(head, dst[:n])
			return n, nil
		}
		if n > 0 || r.head.ReadOnce() != head {
			spin.Backoff()
			continue
		}
		switch r.tail.load() {
		case head:
			return 0, ErrEmpty
		case head | closed:
			return 0, ErrClosed
		}
		return 0, errHeldUp
	}
}

// canPut and canTake report whether the ring is closed, or else not full and not empty. A slot that has been
// claimed counts as done with.

func (r *stampedRing[T]) canPut() bool {
	tail := r.tail.word.ReadOnce()
	return tail&closed != 0 || tail-r.head.ReadOnce() != r.slots.span
}

func (r *stampedRing[T]) canTake() bool { return r.head.ReadOnce() != r.tail.word.ReadOnce() }

func (r *stampedRing[T]) filledAt(position uint64) bool {
	return r.slots.at(position).stamp.ReadOnce() == r.slots.lap(position)+filled
}

func (r *stampedRing[T]) length() int {
	return r.slots.length(r.head.ReadOnce(), r.tail.word.ReadOnce())
}
