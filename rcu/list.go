package rcu

import (
	"iter"

	"github.com/kernsync/kernsync/internal/model"
	"github.com/kernsync/kernsync/spinlock"
)

// A List is a linked list that readers walk without a lock. Anyone may call any method.
// Writers wait for each other, and never for readers. The zero value is empty. It must not
// be copied after first use.
//
// The collector keeps a removed element alive for a reader that stands on it. So a walk
// needs a read section only if updaters retire what the values refer to.
type List[T any] struct {
	first   Pointer[Element[T]]
	last    *Element[T]
	writers spinlock.Mutex
}

// An Element is one entry of a [List]. Drop it once it is removed or replaced: it still points
// to its successor, and so keeps alive every element that followed it out of the list.
type Element[T any] struct {
	value T
	next  Pointer[Element[T]] // kept on removal, so that a reader can go on
	list  *List[T]

	// For writers only.
	prev    *Element[T]
	removed bool
}

// Value returns the element's value, which never changes. Anyone may call it.
func (e *Element[T]) Value() T {
	if model.Enabled {
		model.Read(&e.value)
	}
	return e.value
}

// All walks the list without waiting. It yields, once each and in order, every value that is
// there throughout, and may or may not yield others. It is not a snapshot. The loop's body may
// change the list.
func (l *List[T]) All() iter.Seq[T] {
	return func(yield func(T) bool) {
		for e := l.first.Dereference(); e != nil && yield(e.Value()); e = e.next.Dereference() {
		}
	}
}

// PushFront adds v at the front and returns its element.
func (l *List[T]) PushFront(v T) *Element[T] {
	l.writers.Lock()
	defer l.writers.Unlock()
	return l.insert(nil, v, l.first.Dereference())
}

// PushBack adds v at the back and returns its element.
func (l *List[T]) PushBack(v T) *Element[T] {
	l.writers.Lock()
	defer l.writers.Unlock()
	return l.insert(l.last, v, nil)
}

// Remove takes e out, and reports whether it was in this list. It panics if e is nil.
func (l *List[T]) Remove(e *Element[T]) bool {
	l.writers.Lock()
	defer l.writers.Unlock()
	prev, ok := l.retire(e)
	if ok {
		l.join(prev, e.next.Dereference())
	}
	return ok
}

// Replace puts v in old's place and returns its element, or nil if old is not in this list. A
// walk sees one of the two, never both or neither. It panics if old is nil.
func (l *List[T]) Replace(old *Element[T], v T) *Element[T] {
	l.writers.Lock()
	defer l.writers.Unlock()
	prev, ok := l.retire(old)
	if !ok {
		return nil
	}
	return l.insert(prev, v, old.next.Dereference())
}

// retire marks e as removed, if it is in the list, and returns its predecessor.
func (l *List[T]) retire(e *Element[T]) (prev *Element[T], ok bool) {
	if e == nil {
		panic("rcu: nil Element")
	}
	if e.list != l || e.removed {
		return nil, false
	}
	prev, e.prev, e.removed = e.prev, nil, true
	return prev, true
}

// insert completes the new element before one store publishes it.
func (l *List[T]) insert(prev *Element[T], v T, next *Element[T]) *Element[T] {
	e := &Element[T]{value: v, list: l}
	if model.Enabled {
		model.Write(&e.value)
	}
	l.join(e, next)
	l.join(prev, e)
	return e
}

// join makes two elements neighbours. nil stands for either end of the list.
func (l *List[T]) join(prev, next *Element[T]) {
	if next == nil {
		l.last = prev
	} else {
		next.prev = prev
	}
	if prev == nil {
		l.first.Assign(next)
	} else {
		prev.next.Assign(next)
	}
}
