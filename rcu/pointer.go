package rcu

import "github.com/kernsync/kernsync/arch"

// A Pointer publishes a *T to readers. Whoever obtains a pointer from it sees all
// that was written before that pointer was put in. Anyone may call any method,
// and none waits. The zero value holds nil. It must not be copied after first
// use.
type Pointer[T any] struct{ cell arch.Pointer[T] }

// Assign publishes v.
func (p *Pointer[T]) Assign(v *T) {
	// Release: the object's contents before its address. Pairs with Dereference.
	p.cell.StoreRelease(v)
}

// Dereference returns the current version. If updaters retire old versions, call
// it inside a read section and use the result only there. Two calls may return
// different versions.
func (p *Pointer[T]) Dereference() *T {
	// Acquire: the address before the object's contents. Pairs with Assign.
	return p.cell.LoadAcquire()
}

// Swap publishes v and returns the version that it replaces.
func (p *Pointer[T]) Swap(v *T) *T { return p.cell.Swap(v) }

// CompareAndSwap publishes new if the current version is old, and reports
// whether it did. A failure orders nothing.
func (p *Pointer[T]) CompareAndSwap(old, new *T) bool { return p.cell.CompareAndSwap(old, new) }
