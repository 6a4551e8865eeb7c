//go:build (!(amd64 || arm64) || !gc || purego || race) && !kernsync_model

package seqlock

import "github.com/kernsync/kernsync/arch"

// A payload is data that readers copy while a writer may be changing it. The Go
// memory model has no place for a torn copy, so this build allocates a snapshot
// for each write.
type payload[T any] struct{ snapshot arch.Pointer[T] }

// direct returns a copy, which a reader may always copy again.
func (p *payload[T]) direct() (*T, bool) {
	x := p.load()
	return &x, true
}

func (p *payload[T]) load() (x T) {
	// Acquire: the pointer before the snapshot. Pairs with store.
	if snapshot := p.snapshot.LoadAcquire(); snapshot != nil {
		x = *snapshot
	}
	return x
}

func (p *payload[T]) store(x T) {
	// Release: the snapshot before the pointer. Pairs with load.
	p.snapshot.StoreRelease(&x)
}
