package queue

import (
	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/model"
)

// follow loads a link to a node or a segment.
func follow[N any](link *arch.Pointer[N]) *N {
	// Acquire: the pointer before what it points to. Pairs with relink.
	n := link.LoadAcquire()
	if model.Enabled && n != nil {
		model.Read(n)
	}
	return n
}

// relink changes a link, unless someone else has.
func relink[N any](link *arch.Pointer[N], from, to *N) bool {
	// Release: what it points to before the pointer. Pairs with follow.
	return link.CompareAndSwap(from, to)
}
