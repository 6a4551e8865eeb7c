package kfifo

import (
	"github.com/kernsync/kernsync/internal/inline"
	"github.com/kernsync/kernsync/internal/model"
)

// Put adds v and reports whether there was room. Only the producer may call it.
// It does not wait.
func (f *Fifo[T]) Put(v T) (ok bool) {
	inline.Do(func() {
		if ok = !f.seemsFull() || f.room(1) > 0; ok {
			f.put(v)
			if f.prefetchIsDue() {
				f.prefetch()
			}
		}
	})
	return ok
}

// put is Put for a caller that has seen room.
func (f *Fifo[T]) put(v T) {
	at := own(&f.in)
	model.Write(f.slot(at))
	*f.slot(at) = v
	// Release: the slot before the counter. Pairs with filled.
	f.in.StoreRelease(at + 1)
}

// In adds as many of src's first elements as fit, and returns how many. Only
// the producer may call it. It does not wait.
func (f *Fifo[T]) In(src []T) int {
	n := f.room(len(src))
	if n > 0 {
		f.copyIn(own(&f.in), src[:n])
		f.publish(n)
	}
	return int(n)
}

// InPrepare returns all the free slots, in order, for the producer to fill in
// place. They hold arbitrary values, and are the producer's until InFinish adds them,
// or Put or In is called. second is empty unless they wrap round the end of the buffer. It
// does not wait.
func (f *Fifo[T]) InPrepare() (first, second []T) {
	n := f.room(len(f.slots))
	f.producer.prepared = own(&f.in) + n
	return f.span(own(&f.in), n)
}

// InFinish adds the next n of the slots from InPrepare. Only the producer may
// call it, and it does not wait. It panics if n is negative or more than is left
// of what was prepared.
func (f *Fifo[T]) InFinish(n int) {
	f.producer.checkFinish("InFinish", own(&f.in), n)
	f.markWritten(own(&f.in), uint32(n))
	f.publish(uint32(n))
}

// room returns how many of the wanted slots are free.
func (f *Fifo[T]) room(wanted int) uint32 {
	p, at := &f.producer, own(&f.in)
	if uint(p.limit-at) < uint(wanted) {
		p.forgetPrepared(at)
		// Acquire: the consumer's reads of the slots before we overwrite them.
		// Pairs with get and consume.
		p.limit = f.out.LoadAcquire() + f.size
	}
	return atMost(wanted, p.limit-at)
}

func (f *Fifo[T]) copyIn(counter uint32, src []T) {
	first, second := f.span(counter, uint32(len(src)))
	f.markWritten(counter, uint32(len(src)))
	if n := copy(first, src); n < len(src) {
		copy(second, src[n:])
	}
}

func (f *Fifo[T]) publish(n uint32) {
	// Release: the slots before the counter. Pairs with filled.
	f.in.StoreRelease(own(&f.in) + n)
	if f.prefetchIsDue() {
		f.prefetch()
	}
}
