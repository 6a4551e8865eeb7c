package park

import (
	"reflect"
	"sync"

	"github.com/kernsync/kernsync/internal/race"
)

// Waiters is a [Pool] that also prepares and finishes what it lends. The zero value is ready to use.
type Waiters[V any] struct{ pool Pool[Waiter[V]] }

// Get returns a Waiter for the calling goroutine. Its Value is as it was Put.
func (p *Waiters[V]) Get(kind Kind) *Waiter[V] {
	w := p.pool.Get()
	w.Prepare(kind)
	return w
}

// Put takes back a Waiter that is in no Queue, and for which no Unpark is coming.
func (p *Waiters[V]) Put(w *Waiter[V]) {
	w.Finish()
	p.pool.Put(w)
}

var waitersByType sync.Map

// WaitersFor returns the program's one Waiters[V], which Go cannot declare as a variable for every V.
func WaitersFor[V any]() *Waiters[V] {
	if race.Enabled {
		return new(Waiters[V]) // nothing is pooled, and the map would order strangers
	}
	pool, ok := waitersByType.Load(reflect.TypeFor[V]())
	if !ok {
		pool, _ = waitersByType.LoadOrStore(reflect.TypeFor[V](), new(Waiters[V]))
	}
	return pool.(*Waiters[V])
}
