//go:build amd64 && gc && !purego && !race && !kernsync_model && !go1.28 && !kernsync_asmstore

package arch

import (
	"sync/atomic"
	"unsafe"
)

// On x86 every store is a release, so only the compiler needs holding back. An
// atomic load does that and, unlike a call, inlines. Each method spells it out
// because calling Barrier would spend its caller's inlining budget.

// WriteOnce sets the value, with no ordering.
func (c *Uint32) WriteOnce(v uint32) {
	atomic.LoadUint32(&unwritten.word)
	c.v = v
}

// StoreRelease sets the value, after every earlier access.
func (c *Uint32) StoreRelease(v uint32) {
	atomic.LoadUint32(&unwritten.word)
	c.v = v
}

// WriteOnce sets the value, with no ordering.
func (c *Uint64) WriteOnce(v uint64) {
	atomic.LoadUint32(&unwritten.word)
	c.v = v
}

// StoreRelease sets the value, after every earlier access.
func (c *Uint64) StoreRelease(v uint64) {
	atomic.LoadUint32(&unwritten.word)
	c.v = v
}

// WriteOnce sets the value, with no ordering.
func (c *Pointer[T]) WriteOnce(v *T) {
	atomic.LoadUint32(&unwritten.word)
	c.v = unsafe.Pointer(v)
}

// StoreRelease sets the value, after every earlier access.
func (c *Pointer[T]) StoreRelease(v *T) {
	atomic.LoadUint32(&unwritten.word)
	c.v = unsafe.Pointer(v)
}
