package queue

import (
	"math/bits"
	"unsafe"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/model"
	"github.com/kernsync/kernsync/internal/park"
	"github.com/kernsync/kernsync/internal/prefetch"
	"github.com/kernsync/kernsync/internal/race"
	"github.com/kernsync/kernsync/internal/ring"
)

// Positions are 64-bit counters that grow by step for each item, and wrap. That leaves the low bit
// free: in a tail it says closed, and in a stamp filled.
const (
	step   = 2
	closed = 1
	filled = 1
)

// slots is an array in which each slot says whose turn it is.
type slots[T any] struct {
	array    []slot[T]
	span     uint64 // the positions in one lap
	pointers bool   // a T can keep memory alive
}

type slot[T any] struct {
	stamp arch.Uint64 // the first position of the lap that it serves next, plus filled
	value T
}

// says reports whether the slot is free (0) or filled for a lap.
func (s *slot[T]) says(lap, state uint64) bool {
	// Acquire: the stamp before the use of the value. Pairs with fill and drain.
	return s.stamp.LoadAcquire() == lap+state
}

// fill and drain are for whoever has claimed the slot.

func (s *slot[T]) fill(lap uint64, v T) {
	if race.Enabled {
		race.Acquire(&s.stamp)
	}
	if model.Enabled {
		model.Write(&s.value)
	}
	s.value = v
	// Release: the value before the stamp. Pairs with says.
	s.stamp.StoreRelease(lap + filled)
}

func (s *slot[T]) drain(nextLap uint64) (v T) {
	if race.Enabled {
		race.Acquire(&s.stamp)
	}
	if model.Enabled {
		model.Write(&s.value)
	}
	v, s.value = s.value, v
	// Release: the use of the value before the stamp. Pairs with says.
	s.stamp.StoreRelease(nextLap)
	return v
}

// A Broadcast hides from the race detector how its slots are freed, since that would order its
// subscribers among themselves. So it must hide these two accesses as well.

//go:norace
func (s *slot[T]) peek() T {
	if model.Enabled {
		model.Read(&s.value)
	}
	return s.value
}

//go:norace
func (s *slot[T]) clear() {
	if model.Enabled {
		model.Write(&s.value)
	}
	var zero T
	s.value = zero
}

// init readies the slots for position 0, which takes no pass over them.
func (s *slots[T]) init(size int) {
	s.array, s.span, s.pointers = make([]slot[T], size), uint64(size)*step, ring.HasPointers[T]()
}

// startNearWrap readies them for a position four laps short of the wrap instead: see ring.Start.
func (s *slots[T]) startNearWrap() (start uint64) {
	start = -(4 * s.span)
	if model.Running() {
		start = -s.span
	}
	for i := range s.array {
		s.array[i].stamp.WriteOnce(start)
	}
	return start
}

func (s *slots[T]) at(position uint64) *slot[T] { return &s.array[position&(s.span-1)/step] }
func (s *slots[T]) lap(position uint64) uint64  { return position &^ (s.span - 1) }

// stretch returns up to n slots from a position on, as far as the end of the array, and their lap.
func (s *slots[T]) stretch(position uint64, n int) ([]slot[T], uint64) {
	rest := s.array[position&(s.span-1)/step:]
	return rest[:min(n, len(rest))], s.lap(position)
}

// run counts the slots from a position on, up to limit, that are free (0) or filled for their lap.
func (s *slots[T]) run(position, state uint64, limit int) (n int) {
	for n < limit {
		slots, lap := s.stretch(position+uint64(n)*step, limit-n)
		for i := range slots {
			if !slots[i].says(lap, state) {
				return n + i
			}
		}
		n += len(slots)
	}
	return n
}

// fill puts items in slots that the caller has claimed.
func (s *slots[T]) fill(position uint64, items []T) {
	s.prefetch(position, len(items))
	for len(items) > 0 {
		slots, lap := s.stretch(position, len(items))
		for i, item := range items[:len(slots)] {
			slots[i].fill(lap, item)
		}
		position, items = lap+s.span, items[len(slots):]
	}
}

// drain empties slots that the caller has claimed, and frees them for the next lap.
func (s *slots[T]) drain(position uint64, dst []T) {
	s.prefetch(position, len(dst))
	for len(dst) > 0 {
		slots, lap := s.stretch(position, len(dst))
		position = lap + s.span
		for i := range dst[:len(slots)] {
			dst[i] = slots[i].drain(position)
		}
		dst = dst[len(slots):]
	}
}

// prefetch asks for the slots that lie a little beyond the n just claimed. Both sides write to every
// slot, and the next claim's locked instruction would wait for each miss in full. It asks for each
// twice, as the other side's processor reads ahead too, and takes some back.
func (s *slots[T]) prefetch(position uint64, n int) {
	chunk, claimed := s.chunk(), uint64(n)*step
	ahead := max((prefetch.Distance/prefetch.Bytes-1)*chunk, claimed)
	for skip := -position & (chunk - 1); skip < claimed && 4*ahead <= s.span; skip += chunk {
		prefetch.ForWrite(unsafe.Pointer(s.at(position + skip + chunk)))
		prefetch.ForWrite(unsafe.Pointer(s.at(position + skip + ahead)))
	}
}

// chunk is the positions that one request covers, a power of two.
func (s *slots[T]) chunk() uint64 {
	return step << (bits.Len(uint(prefetch.Bytes/unsafe.Sizeof(s.array[0]))|1) - 1)
}

// startsChunk reports whether a claim of just this position has anything to prefetch.
func (s *slots[T]) startsChunk(position uint64) bool { return position&(s.chunk()-1) == 0 }

// length returns the number of items between two positions that were read at different moments.
func (s *slots[T]) length(head, tail uint64) int {
	return int(min(max(int64(tail&^closed-head), 0), int64(s.span)) / step)
}

// A tail is the next position for senders to claim. Closing sets a bit in the same word, so one
// atomic step decides whether a send came first.
type tail struct {
	_    ring.Pad
	word arch.Uint64
	_    ring.Pad
}

func (t *tail) load() uint64 {
	race.Disable() // senders are not ordered among themselves
	// Acquire: the tail before the look at the head, and a closing before ErrClosed. Pairs with
	// advance and close.
	word := t.word.LoadAcquire()
	race.Enable()
	if word&closed != 0 {
		race.Acquire(t)
	}
	return word
}

func (t *tail) close() {
	race.Release(t)
	for word := t.load(); word&closed == 0 && !t.closeAt(word); word = t.load() {
	}
}

func (t *tail) closeAt(position uint64) bool { return advance(&t.word, position, position|closed) }

// advance moves a head or a tail, unless someone else has.
func advance(word *arch.Uint64, from, to uint64) bool {
	race.Disable()
	// Release: the caller's earlier calls before this one's claim. Pairs with the loads of the head
	// and the tail.
	moved := word.CompareAndSwap(from, to)
	// Orders the claim before the look for sleepers. Pairs with the SmpMb in waitLine.join.
	park.AfterUpdate()
	race.Enable()
	return moved
}
