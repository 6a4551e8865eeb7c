package kfifo

import (
	"github.com/kernsync/kernsync/internal/model"
	"github.com/kernsync/kernsync/internal/prefetch"
)

// Nothing here is part of the algorithm. The marks tell the model checker of plain accesses to slots, and
// are empty in other builds. Prefetching gets the producer's next cache lines on their way.

func (f *Fifo[T]) markRead(counter, n uint32) {
	if model.Enabled {
		first, second := f.span(counter, n)
		model.ReadSlice(first)
		model.ReadSlice(second)
	}
}

// markTaken is called behind model.Enabled, since get has no inlining budget to spare.
func (f *Fifo[T]) markTaken(counter uint32) {
	f.markRead(counter, 1)
	if f.pointers {
		f.markWritten(counter, 1)
	}
}

func (f *Fifo[T]) markWritten(counter, n uint32) {
	if model.Enabled {
		first, second := f.span(counter, n)
		model.WriteSlice(first)
		model.WriteSlice(second)
	}
}

func (f *Fifo[T]) prefetchIsDue() bool { return f.ahead.Due(own(&f.in)) }

func (f *Fifo[T]) prefetch() { prefetch.Advance(&f.ahead, f.slots, own(&f.in), f.producer.limit) }
