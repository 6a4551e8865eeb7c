package proc

import (
	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/model"
	"github.com/kernsync/kernsync/internal/ring"
)

// A Local holds a T for each P that has used it, on cache lines of its own. A T
// never moves, however GOMAXPROCS changes. The zero value is ready to use.
//
// Call its methods under race.Disable: the detector must not take them for
// synchronisation.
type Local[T any] struct {
	table arch.Pointer[[]*T]
}

// All returns every T so far. It does not wait.
//
//go:norace
func (l *Local[T]) All() []*T {
	// Acquire: the pointer before the table and its Ts. Pairs with Grow.
	table := l.table.LoadAcquire()
	if table == nil {
		return nil
	}
	if model.Enabled {
		model.Read(table)
	}
	return *table
}

// Of is all[p], out of the race detector's sight even in a function literal, which go:norace
// does not reach.
//
//go:norace
func Of[T any](all []*T, p int) *T { return all[p] }

// Grow makes sure that All has a T for P number p.
//
//go:norace
func (l *Local[T]) Grow(p int) {
	for {
		old := l.table.ReadOnce()
		have := l.All() // no older than old
		if p < len(have) {
			return
		}
		table := make([]*T, p+1)
		for i := range table {
			if i < len(have) {
				table[i] = have[i]
			} else {
				table[i] = &new(padded[T]).value
			}
		}
		if model.Enabled {
			model.Write(&table)
		}
		// Release: the table and its Ts before the pointer. Pairs with All.
		l.table.CompareAndSwap(old, &table)
	}
}

type padded[T any] struct {
	_     ring.Pad
	value T
	_     ring.Pad
}

// Add adds to a word that belongs to the P which the caller has pinned.
func Add(word *arch.Uint64, delta uint64) {
	if !pinning {
		word.Add(delta)
		return
	}
	// Release: the caller's accesses before the count, for RCU's read sections.
	// Pairs with the acquire in rcu's tally.
	word.StoreRelease(word.ReadOnce() + delta)
}
