package kfifo

import (
	"github.com/kernsync/kernsync/internal/inline"
	"github.com/kernsync/kernsync/internal/model"
)

// Get removes and returns the oldest element, or reports that there is none.
// Only the consumer may call it. It does not wait.
func (f *Fifo[T]) Get() (v T, ok bool) {
	inline.Do(func() {
		if ok = !f.seemsEmpty() || f.filled(1) > 0; ok {
			v = f.get()
		}
	})
	return v, ok
}

// get is Get for a caller that has seen an element.
func (f *Fifo[T]) get() T {
	at := own(&f.out)
	slot := f.slot(at)
	if model.Enabled {
		f.markTaken(at)
	}
	oldest := *slot
	if f.pointers { // otherwise the write would only take the cache line from the producer
		var zero T // *new(T) would allocate if T is large
		*slot = zero
	}
	// Release: our use of the slot before the counter. Pairs with room.
	f.out.StoreRelease(at + 1)
	return oldest
}

// Peek is Get without the removal.
func (f *Fifo[T]) Peek() (T, bool) {
	var v [1]T
	n := f.OutPeek(v[:])
	return v[0], n == 1
}

// Out moves the oldest elements to dst, as many as there are and fit, and
// returns how many. Only the consumer may call it. It does not wait.
func (f *Fifo[T]) Out(dst []T) int {
	n := f.OutPeek(dst)
	f.consume(uint32(n))
	return n
}

// OutPeek is Out without the removal.
func (f *Fifo[T]) OutPeek(dst []T) int {
	n := f.filled(len(dst))
	f.copyOut(own(&f.out), dst[:n])
	return int(n)
}

// Skip discards the n oldest elements, or all if there are fewer, and returns
// how many. Only the consumer may call it. It does not wait. It panics if n is
// negative.
func (f *Fifo[T]) Skip(n int) int {
	if n < 0 {
		panic("kfifo: Skip of a negative count")
	}
	skipped := f.filled(n)
	f.consume(skipped)
	return int(skipped)
}

// ResetOut discards all that is queued. Only the consumer may call it, and the
// producer may keep running. It does not wait.
func (f *Fifo[T]) ResetOut() { f.Skip(len(f.slots)) }

// OutPrepare returns all the queued elements, oldest first, for the consumer to
// use in place until it removes them. second is empty unless they wrap round the
// end of the buffer. It does not wait.
func (f *Fifo[T]) OutPrepare() (first, second []T) {
	n := f.filled(len(f.slots))
	f.consumer.prepared = own(&f.out) + n
	f.markRead(own(&f.out), n)
	return f.span(own(&f.out), n)
}

// OutFinish removes the next n of the elements from OutPrepare. Only the
// consumer may call it, and it does not wait. It panics if n is negative or more
// than is left of what was prepared.
func (f *Fifo[T]) OutFinish(n int) {
	f.consumer.checkFinish("OutFinish", own(&f.out), n)
	f.consume(uint32(n))
}

// filled returns how many of the wanted elements are there.
func (f *Fifo[T]) filled(wanted int) uint32 {
	c, at := &f.consumer, own(&f.out)
	if uint(c.limit-at) < uint(wanted) {
		c.forgetPrepared(at)
		// Acquire: the counter before our reads of the slots. Pairs with put and publish.
		c.limit = f.in.LoadAcquire()
	}
	return atMost(wanted, c.limit-at)
}

func (f *Fifo[T]) copyOut(counter uint32, dst []T) {
	first, second := f.span(counter, uint32(len(dst)))
	f.markRead(counter, uint32(len(dst)))
	if n := copy(dst, first); n < len(dst) {
		copy(dst[n:], second)
	}
}

func (f *Fifo[T]) consume(n uint32) {
	if n == 0 {
		return // a store would take the counter's cache line from the producer
	}
	if f.pointers {
		f.clear(own(&f.out), n)
	}
	// Release: our use of the slots before the counter. Pairs with room.
	f.out.StoreRelease(own(&f.out) + n)
}

func (f *Fifo[T]) clear(counter, n uint32) {
	first, second := f.span(counter, n)
	f.markWritten(counter, n)
	clear(first)
	clear(second)
}
