package park

import (
	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/model"
)

// A Waiter is one goroutine's place in a [Queue].
type Waiter[V any] struct {
	Parker
	next, prev *Waiter[V] // a ring, while it is queued
	nextToWake *Waiter[V]
	Value      V
}

// IsQueued reports whether w is in a Queue, whose guard the caller must hold.
//
//go:norace
func (w *Waiter[V]) IsQueued() bool { return w.next != nil }

// A Queue holds Waiters in order. It is one word long, and the zero value is empty. Its owner guards
// it with a [Mutex], which all methods but IsEmpty and First need. None of them waits.
type Queue[V any] struct{ first arch.Pointer[Waiter[V]] }

// IsEmpty may be called without the guard, and then orders nothing.
func (q *Queue[V]) IsEmpty() bool { return q.first.ReadOnce() == nil }

// First returns the first Waiter, or nil. Without the guard, the caller must know that it stays.
func (q *Queue[V]) First() *Waiter[V] { return q.first.ReadOnce() }

// Last returns the last Waiter, or nil.
//
//go:norace
func (q *Queue[V]) Last() *Waiter[V] {
	if first := q.First(); first != nil {
		return first.prev
	}
	return nil
}

// Before returns the Waiter ahead of w, or nil.
//
//go:norace
func (q *Queue[V]) Before(w *Waiter[V]) *Waiter[V] {
	if w == q.First() {
		return nil
	}
	return w.prev
}

// Push adds w at the back.
func (q *Queue[V]) Push(w *Waiter[V]) { q.InsertAfter(q.Last(), w) }

// InsertAfter adds w behind ahead, or at the front if that is nil.
//
//go:norace
func (q *Queue[V]) InsertAfter(ahead, w *Waiter[V]) {
	if model.Enabled {
		model.Write(&w.next)
	}
	prev := ahead
	if prev == nil {
		prev = q.Last()
	}
	if prev == nil {
		w.prev, w.next = w, w
	} else {
		w.prev, w.next = prev, prev.next
		w.prev.next, w.next.prev = w, w
	}
	if ahead == nil {
		q.first.WriteOnce(w)
	}
}

// Remove takes out w, which must be in q.
//
//go:norace
func (q *Queue[V]) Remove(w *Waiter[V]) {
	if model.Enabled {
		model.Write(&w.next)
	}
	if w.next == w {
		q.first.WriteOnce(nil)
	} else if w == q.First() {
		q.first.WriteOnce(w.next)
	}
	w.prev.next, w.next.prev = w.next, w.prev
	w.prev, w.next = nil, nil
}

// A WakeList holds Waiters that have been removed, until the guard is unlocked and they can be woken.
type WakeList[V any] struct{ first, last *Waiter[V] }

// Add puts w at the end.
//
//go:norace
func (l *WakeList[V]) Add(w *Waiter[V]) {
	if l.first == nil {
		l.first = w
	} else {
		l.last.nextToWake = w
	}
	l.last = w
}

// Wake unparks them all, in order, and reports whether there were any.
//
//go:norace
func (l *WakeList[V]) Wake() bool {
	for next := l.first; next != nil; {
		w := next
		next, w.nextToWake = w.nextToWake, nil
		w.Unpark()
	}
	return l.first != nil
}

// RemoveAll empties the Queue.
func (q *Queue[V]) RemoveAll() (removed WakeList[V]) {
	for w := q.First(); w != nil; w = q.First() {
		q.Remove(w)
		removed.Add(w)
	}
	return removed
}

// Await parks w, which the caller has put in q, until a waker has removed and unparked it. If done is
// closed first it removes w itself, and reports false. The caller must not hold the guard.
func (q *Queue[V]) Await(guard *Mutex, w *Waiter[V], done <-chan struct{}) bool {
	return w.Park(done) || !q.Withdraw(guard, w)
}

// Withdraw removes w, and reports true. If a waker has done so already, it takes the wake-up instead.
func (q *Queue[V]) Withdraw(guard *Mutex, w *Waiter[V]) bool {
	guard.LockUnseen()
	queued := w.IsQueued()
	if queued {
		q.Remove(w)
	}
	guard.UnlockUnseen()
	return queued || !w.Park(nil)
}
