//go:build !kernsync_model

package park

import (
	"sync"

	"github.com/kernsync/kernsync/internal/race"
)

// A Pool lends out waiters' nodes, so that waiting does not allocate. The zero
// value is ready to use.
type Pool[T any] struct{ pool sync.Pool }

// Reuse would show the race detector an order between strangers.
const pooling = !race.Enabled

// Get returns a zero T, or one as it was Put.
func (p *Pool[T]) Get() *T {
	if pooling {
		if node, ok := p.pool.Get().(*T); ok {
			return node
		}
	}
	return new(T)
}

// Put takes back a node that nobody else still uses.
func (p *Pool[T]) Put(node *T) {
	if pooling {
		p.pool.Put(node)
	}
}
