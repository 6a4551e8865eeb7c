package kfifo

import (
	"fmt"
	"math/bits"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/prefetch"
	"github.com/kernsync/kernsync/internal/ring"
)

// A Fifo is a ring of elements for one producer and one consumer. Every method
// is wait-free, and none allocates, unless a T is too large for Go to keep on the
// stack (over 128 KiB).
//
// Each method's doc names the role that may call it. The producer's calls may
// overlap the consumer's, but two calls of one role must not overlap, and that
// mistake is detected only under -race. A role may pass between goroutines that
// synchronise.
//
// The zero Fifo has size 0, and so is both empty and full. A Fifo must not be
// copied.
type Fifo[T any] struct {
	slots    []T
	size     uint32
	mask     uint32
	pointers bool // slots must be cleared as elements leave

	// Cache misses are the whole cost. So a side reads the other's counter only
	// when it has reached the limit that it saw there last.
	_        ring.Pad
	in       arch.Uint32
	_        ring.Pad
	producer cursor
	ahead    prefetch.Window
	_        ring.Pad
	out      arch.Uint32
	_        ring.Pad
	consumer cursor
	_        ring.Pad
}

// New returns an empty Fifo of at least size elements, rounded up to a power of
// two. It fails with [ErrSize] unless size is between 2 and 1<<31 and the ring
// takes at most 64 GiB (on 32-bit machines, 1<<30 and 1 GiB).
func New[T any](size int) (*Fifo[T], error) {
	slots, err := makeSlots[T](size)
	if err != nil {
		return nil, err
	}
	f := new(Fifo[T])
	f.attach(slots)
	return f, nil
}

// FromBuffer returns an empty Fifo that keeps its elements in buf, whose length
// it rounds down to a power of two of at most 1<<31. The caller must leave that
// part of buf alone from then on. It fails with [ErrSize] if buf is shorter
// than 2.
func FromBuffer[T any](buf []T) (*Fifo[T], error) {
	if len(buf) < 2 {
		return nil, fmt.Errorf("%w: a buffer of %d is shorter than 2", ErrSize, len(buf))
	}
	size := min(1<<(bits.Len(uint(len(buf)))-1), ring.MaxSlots)
	f := new(Fifo[T])
	f.attach(buf[:size:size])
	return f, nil
}

func makeSlots[T any](size int) ([]T, error) {
	size, err := ring.RoundUp[T](size)
	if err != nil {
		return nil, err
	}
	return make([]T, size), nil
}

func (f *Fifo[T]) attach(slots []T) {
	f.slots, f.size, f.mask = slots, uint32(len(slots)), uint32(len(slots)-1)
	f.pointers = ring.HasPointers[T]()
	f.restartAt(ring.Start(f.size))
}

func (f *Fifo[T]) restartAt(counter uint32) {
	f.producer = cursor{counter, counter}
	f.consumer = f.producer
	f.in.WriteOnce(counter)
	f.out.WriteOnce(counter)
}

// Reset empties the Fifo and returns to its first slot. Neither side may be
// running.
func (f *Fifo[T]) Reset() {
	if f.pointers {
		clear(f.slots) // all of them: InPrepare may have left some unfinished
	}
	f.restartAt(ring.Start(f.size))
}

func (f *Fifo[T]) slot(counter uint32) *T { return &f.slots[counter&f.mask] }

// span returns n slots from a counter's position: those up to the end of the
// buffer, and the rest from its start.
func (f *Fifo[T]) span(counter, n uint32) (first, second []T) {
	start := counter & f.mask
	head := min(n, f.size-start)
	return f.slots[start : start+head : start+head], f.slots[: n-head : n-head]
}

// atMost returns the smaller of a length, which may need 64 bits, and a count.
func atMost(length int, count uint32) uint32 { return uint32(min(uint(length), uint(count))) }

// Size returns the capacity in elements. Anyone may call it.
func (f *Fifo[T]) Size() int { return len(f.slots) }

// Len returns the number of elements queued. Anyone may call it, and it orders
// nothing. The consumer can take at least this many. For a goroutine that is
// neither side it is an estimate between 0 and Size.
func (f *Fifo[T]) Len() int {
	out := f.out.ReadOnce()
	fill := f.in.ReadOnce() - out
	if fill <= f.size {
		return int(fill)
	}
	// The counters were read at different moments.
	if int32(fill) < 0 {
		return 0
	}
	return len(f.slots)
}

// Avail returns Size - Len, on Len's terms. The producer can add at least this
// many.
func (f *Fifo[T]) Avail() int { return f.Size() - f.Len() }

// IsEmpty reports whether Len is 0, on Len's terms.
func (f *Fifo[T]) IsEmpty() bool { return f.Len() == 0 }

// IsFull reports whether Avail is 0, on Len's terms.
func (f *Fifo[T]) IsFull() bool { return f.Avail() == 0 }
