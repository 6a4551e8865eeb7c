package sleep

import "math"

// A Line holds the calls of one process that wait in one role of one queue, in order of
// arrival. Each needs so many bytes. A call is in front if it needs less than all that
// came before it, and only such a call watches the queue. The others lose nothing by
// that: whatever would do for one of them would do for one in front, which wakes its
// successor when it leaves.
//
// Readers all need the same, so that only one is in front. The zero value is empty.
type Line struct {
	mu          hiddenMutex
	first, last *Place
}

// A Place is one handle's entry in a Line. Its owner parks on it while it is not in
// front, and is unparked when it gets there. The zero value stands in no line.
type Place struct {
	Parker
	joined bool // belongs to the owner; the rest, to the line's lock

	prev, next *Place
	need       uint32
	inFront    bool
}

// Stand puts p at the end of the line, unless it is in it already, and reports whether
// it is in front. Only p's owner may call it, and it does not wait.
//
//go:norace
func (l *Line) Stand(p *Place, need uint32) (inFront bool) {
	l.mu.lock()
	if !p.joined {
		p.joined, p.need, p.prev, p.next = true, need, l.last, nil
		if l.last == nil {
			l.first = p
		} else {
			l.last.next = p
		}
		l.last = p
		p.inFront = l.needsLeastSoFar(p)
	}
	inFront = p.inFront
	l.mu.unlock()
	return inFront
}

//go:norace
func (l *Line) needsLeastSoFar(p *Place) bool {
	q := l.first
	for q.need > p.need {
		q = q.next
	}
	return q == p
}

// Leave takes p out of the line, if it is in it, and unparks those whom that brings to
// the front. Only p's owner may call it, and it does not wait.
//
//go:norace
func (l *Line) Leave(p *Place) {
	if !p.joined {
		return
	}
	l.mu.lock()
	if p.prev == nil {
		l.first = p.next
	} else {
		p.prev.next = p.next
	}
	if p.next == nil {
		l.last = p.prev
	} else {
		p.next.prev = p.prev
	}
	p.joined, p.prev, p.next = false, nil, nil

	// Behind one that needs no more than p did, nothing changes.
	for q, least := l.first, uint32(math.MaxUint32); q != nil && least > p.need; q = q.next {
		if q.need < least && !q.inFront {
			q.inFront = true
			q.Unpark()
		}
		least = min(least, q.need)
	}
	l.mu.unlock()
}
