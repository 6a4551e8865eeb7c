package queue

import (
	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/model"
	"github.com/kernsync/kernsync/internal/ring"
	"github.com/kernsync/kernsync/internal/spin"
)

// A Linked is Michael and Scott's queue: a linked list whose first node is a dummy. Anyone may call either
// method. It is lock-free, apart from allocating a node for each item: whoever finds a step half done
// finishes it, so a descheduled goroutine holds up nobody. A Push is ordered before the Pop of its item.
// A call that meets another pauses for a few microseconds, so that the other keeps its cache lines.
//
// The zero value is empty. It must not be copied after first use. See [Stack] on the ABA problem.
type Linked[T any] struct {
	head arch.Pointer[node[T]] // the dummy
	_    ring.Pad
	tail arch.Pointer[node[T]] // the last node, or the one before it
}

type node[T any] struct {
	next  arch.Pointer[node[T]]
	value T
}

func newNode[T any](v T) *node[T] {
	n := &node[T]{value: v}
	if model.Enabled {
		model.Write(n)
	}
	return n
}

// takeValue is for the one goroutine that has unlinked the node.
func (n *node[T]) takeValue() (v T) {
	v, n.value = n.value, v
	return v
}

// Push adds v at the back.
func (q *Linked[T]) Push(v T) {
	n := newNode(v)
	for {
		tail := follow(&q.tail)
		if tail == nil {
			q.addDummy()
			continue
		}
		if next := follow(&tail.next); next != nil {
			relink(&q.tail, tail, next) // finish another's Push
		} else if relink(&tail.next, nil, n) {
			relink(&q.tail, tail, n)
			return
		}
		spin.Backoff()
	}
}

// Pop removes the item at the front, or reports that there is none.
func (q *Linked[T]) Pop() (v T, ok bool) {
	for head := follow(&q.head); head != nil; head = follow(&q.head) {
		next := follow(&head.next)
		if next == nil {
			break
		}
		if relink(&q.head, head, next) {
			return next.takeValue(), true // and next is the new dummy
		}
		spin.Backoff()
	}
	return v, false
}

func (q *Linked[T]) addDummy() {
	relink(&q.head, nil, new(node[T]))
	if head := follow(&q.head); head != nil {
		relink(&q.tail, nil, head)
	}
}
