package kfifo

import (
	"unsafe"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/model"
	"github.com/kernsync/kernsync/internal/race"
)

// own returns a side's own counter. As its only writer, the side needs no atomic
// load, which on arm64 would wait for its last store. A private copy would be a third
// store for each element, and so leave room for fewer misses in the store buffer.
func own(counter *arch.Uint32) uint32 {
	if model.Enabled && model.Running() {
		return model.Own((*uint32)(unsafe.Pointer(counter)))
	}
	if race.Enabled {
		race.Write((*byte)(unsafe.Add(unsafe.Pointer(counter), 8))) // in the padding: two goroutines in one role race
		return counter.ReadOnce()
	}
	return *(*uint32)(unsafe.Pointer(counter))
}

// These report whether a side has used up what it saw when it last looked.

func (f *Fifo[T]) seemsFull() bool  { return own(&f.in) == f.producer.limit }
func (f *Fifo[T]) seemsEmpty() bool { return own(&f.out) == f.consumer.limit }

// A cursor is one side's private view of what lies beyond its counter.
type cursor struct {
	limit    uint32 // how far it could go when it last looked
	prepared uint32 // where the slots from its last Prepare end
}

// passedPrepared reports whether other calls have moved beyond the prepared slots.
func (c *cursor) passedPrepared(at uint32) bool { return c.prepared-at > c.limit-at }

// forgetPrepared keeps an old mark from looking current when the counter comes
// round.
func (c *cursor) forgetPrepared(at uint32) {
	if c.passedPrepared(at) {
		c.prepared = at
	}
}

func (c *cursor) checkFinish(method string, at uint32, n int) {
	if n < 0 {
		panic("kfifo: " + method + " of a negative count")
	}
	if n > 0 && (c.passedPrepared(at) || uint(n) > uint(c.prepared-at)) {
		panic("kfifo: " + method + " of more than was prepared")
	}
}
