package queue

import (
	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/model"
	"github.com/kernsync/kernsync/internal/park"
	"github.com/kernsync/kernsync/internal/ring"
)

// A chain is an unbounded queue made of rings, after Morrison and Afek's LCRQ. A sender that finds
// the last ring full closes it and adds another; receivers finish each ring before the next. While
// they keep up, one ring is used over and over and nothing is allocated.
//
//	 first                          last
//	   v                             v
//	[ closed ] -> [ closed ] -> [ open ] -> nil, or the end once the queue is closed
type chain[T any] struct {
	first, last arch.Pointer[segment[T]] // either may lag
	kept        int                      // the slots of the largest ring that is worth keeping when it is empty
	doubles     bool                     // rings grow beyond that
	receivers   waitLine[T]
}

type segment[T any] struct {
	next       arch.Pointer[segment[T]]
	end        bool        // it holds nothing, and marks the queue as closed
	vainYields arch.Uint32 // about how many of the senders' yields it has outlasted as the first
	stampedRing[T]
}

// The first ring takes a KiB, or two slots if they are large, since a program may have a queue for each
// connection. Rings double up to 1,024 slots, which makes allocation rare, or a MiB if that is fewer.
func firstSize[T any]() int { return max(ring.SlotsIn[slot[T]](1<<10), 2) }
func keptSize[T any]() int  { return min(max(ring.SlotsIn[slot[T]](1<<20), 2), 1024) }

func (c *chain[T]) init(first, kept int, doubles bool) {
	c.kept, c.doubles = kept, doubles
	c.receivers.init(kept, ErrEmpty, c.receiveStep, c.canTake, nil)
	s := newSegment[T](first)
	s.startNearWrap()
	c.first.WriteOnce(s)
	c.last.WriteOnce(s)
}

func newSegment[T any](size int) *segment[T] {
	s := new(segment[T])
	s.slots.init(size)
	if model.Enabled {
		model.Write(s)
	}
	return s
}

func made[T any](s *segment[T]) *segment[T] {
	if s == nil {
		panic(notMade)
	}
	return s
}

// put adds all the items, unless the queue is closed first.
func (c *chain[T]) put(items []T) (sent int, err error) {
	for {
		s := made(follow(&c.last))
		if s.end {
			return sent, ErrClosed
		}
		n, err := s.put(items[sent:])
		if err != nil {
			c.extend(s, err != ErrClosed) // a sender does not wait for a receiver that is halfway
			if len(s.slots.array) >= c.kept {
				c.yieldToReceivers()
			}
			continue
		}
		c.receivers.notify()
		if sent += n; sent == len(items) {
			return sent, nil
		}
	}
}

// yieldToReceivers follows growth. Senders that never wait would keep the receivers from a P for whole time
// slices, while the backlog falls out of the cache. They stop yielding if it does not help.
func (c *chain[T]) yieldToReceivers() {
	const maxVainYields = 16 // one proves little: the receivers may be waiting for another P
	first := follow(&c.first)
	if vain := first.vainYields.ReadOnce(); vain < maxVainYields {
		park.Yield()
		first.vainYields.WriteOnce(vain + 1) // those that overlap count as one
	}
}

// extend moves last past a segment that takes no more, adding its successor if nobody has.
func (c *chain[T]) extend(s *segment[T], full bool) {
	if full {
		s.tail.close()
	}
	size, err := ring.RoundUp[slot[T]](2 * len(s.slots.array))
	if err != nil {
		size = len(s.slots.array)
	}
	if !full || !c.doubles {
		size = min(size, c.kept)
	}
	next := follow(&s.next)
	for ; next == nil; next = follow(&s.next) {
		relink(&s.next, nil, newSegment[T](size))
	}
	relink(&c.last, s, next)
}

// takeOne is the usual case of take. If it reports false, nothing has changed.
func (c *chain[T]) takeOne() (T, bool) {
	s := made(follow(&c.first))
	v, ok := s.takeOne()
	if ok && len(s.slots.array) > c.kept {
		c.shrinkIfDrained(s)
	}
	return v, ok
}

func (c *chain[T]) canTake() bool {
	s := made(follow(&c.first))
	return s.end || s.canTake()
}

func (c *chain[T]) receiveStep(T) (T, error) {
	var v [1]T
	_, err := c.take(v[:])
	return v[0], err
}

func (c *chain[T]) take(dst []T) (int, error) {
	for {
		s := made(follow(&c.first))
		if s.end {
			return 0, ErrClosed
		}
		n, err := s.take(dst)
		if err != ErrClosed {
			if n > 0 && len(s.slots.array) > c.kept {
				c.shrinkIfDrained(s)
			}
			if n > 0 && n < len(dst) && s.continues() {
				more, _ := c.take(dst[n:])
				n += more
			}
			return n, err
		}
		if !c.leave(s) {
			return 0, ErrEmpty
		}
	}
}

// continues reports whether the segment is drained and the next has an item ready.
func (s *segment[T]) continues() bool {
	next := follow(&s.next)
	return next != nil && !next.end && s.length() == 0 && next.filledAt(next.head.ReadOnce())
}

// leave moves past a drained, closed segment, and reports false if it has no successor yet.
func (c *chain[T]) leave(s *segment[T]) bool {
	next := follow(&s.next)
	if next != nil {
		relink(&c.last, s, next)
		relink(&c.first, s, next)
	}
	return next != nil
}

// shrinkIfDrained gives back a ring that a burst made large.
func (c *chain[T]) shrinkIfDrained(s *segment[T]) {
	head := s.head.ReadOnce()
	if s.filledAt(head) {
		return // and the sender keeps the tail's cache line
	}
	if s.tail.closeAt(head) || s.tail.word.ReadOnce() == head|closed {
		c.extend(s, false)
		c.leave(s)
	}
}

func (c *chain[T]) length() (n int) {
	for s := made(follow(&c.first)); s != nil; s = follow(&s.next) {
		n += s.length()
	}
	return n
}

func (c *chain[T]) close() error {
	for s := made(follow(&c.last)); !s.end; s = follow(&c.last) {
		s.tail.close()
		if relink(&s.next, nil, &segment[T]{end: true}) {
			// Orders the closing before the look for sleepers. Pairs with the SmpMb in waitLine.join.
			park.AfterUpdate()
			c.receivers.notify()
		}
		c.extend(s, false)
	}
	return nil
}
