package queue

import (
	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/spin"
)

// A Stack is Treiber's stack: a linked list and one compare-and-swap. Anyone may call either method. It is
// lock-free, apart from allocating a node for each item. A Push is ordered before the Pop of its item.
// A call that loses a race pauses for a few microseconds, so that the winner keeps its cache lines.
//
// In C this algorithm has the ABA problem: while one Pop is stalled, its node may be popped, freed, reused
// and pushed again, so that its compare-and-swap succeeds and installs a stale successor. Here the stalled
// goroutine's own pointer keeps the collector from reusing the node. That holds only because every Push makes
// a new one: take nodes from a pool, or name them by index, and the problem is back.
//
// The zero value is empty. It must not be copied after first use.
type Stack[T any] struct {
	top arch.Pointer[node[T]]
}

// Push adds v on top.
func (s *Stack[T]) Push(v T) {
	for n := newNode(v); ; {
		top := s.top.ReadOnce()
		n.next.WriteOnce(top)
		if relink(&s.top, top, n) {
			return
		}
		spin.Backoff()
	}
}

// Pop removes the top item, or reports that there is none.
func (s *Stack[T]) Pop() (v T, ok bool) {
	for top := follow(&s.top); top != nil; top = follow(&s.top) {
		if relink(&s.top, top, top.next.ReadOnce()) {
			return top.takeValue(), true
		}
		spin.Backoff()
	}
	return v, false
}
