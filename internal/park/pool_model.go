//go:build kernsync_model

package park

import (
	"slices"
	"sync"

	"github.com/kernsync/kernsync/internal/model"
)

// A Pool is, in a run of the checker, a stack that is empty at the start of each
// execution. Like a sync.Pool, it orders a Put only before the Get that returns
// the same node.
type Pool[T any] struct {
	pool   sync.Pool
	spares []*spare[T]
}

// A spare gives each Put an address of its own to publish at.
type spare[T any] struct{ node *T }

// Get returns a zero T, or one as it was Put. The checker tries both, since the
// order that comes with a used node could hide a fault.
func (p *Pool[T]) Get() *T {
	if !model.Running() {
		if node, ok := p.pool.Get().(*T); ok {
			return node
		}
		return new(T)
	}
	model.Await(func() bool { return true }) // another thread's Put may come first
	spares := model.Global(&p.spares)
	last := len(*spares) - 1
	if last < 0 || model.Either() {
		return new(T)
	}
	s := (*spares)[last]
	*spares = (*spares)[:last]
	model.Observe(s)
	model.Write(s.node) // races with any use since the Put
	return s.node
}

// Put takes back a node that nobody else still uses.
func (p *Pool[T]) Put(node *T) {
	if !model.Running() {
		p.pool.Put(node)
		return
	}
	spares := model.Global(&p.spares)
	model.Assert(!slices.ContainsFunc(*spares, func(s *spare[T]) bool { return s.node == node }), "a node was put back twice")
	s := &spare[T]{node}
	model.Publish(s)
	*spares = append(*spares, s)
}
