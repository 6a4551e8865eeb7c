//go:build !race && !kernsync_model

package arch

import (
	"sync/atomic"
	"unsafe"
)

// Loads and updates are the same in every ordinary build. The compiler may merge
// plain loads, so ReadOnce compiles as an acquire, without promising one.

// ReadOnce returns the value, with no ordering.
func (c *Uint32) ReadOnce() uint32 { return atomic.LoadUint32(&c.v) }

// LoadAcquire returns the value, before any later access.
func (c *Uint32) LoadAcquire() uint32 { return atomic.LoadUint32(&c.v) }

// Swap sets the value and returns the old one. It is an acquire and a release.
func (c *Uint32) Swap(v uint32) uint32 { return atomic.SwapUint32(&c.v, v) }

// CompareAndSwap sets the value to new if it is old, and reports whether it did.
// Success is an acquire and a release; failure orders nothing.
func (c *Uint32) CompareAndSwap(old, new uint32) bool {
	return atomic.CompareAndSwapUint32(&c.v, old, new)
}

// Add adds delta and returns the new value. It is an acquire and a release.
func (c *Uint32) Add(delta uint32) uint32 { return atomic.AddUint32(&c.v, delta) }

// ReadOnce returns the value, with no ordering.
func (c *Uint64) ReadOnce() uint64 { return atomic.LoadUint64(&c.v) }

// LoadAcquire returns the value, before any later access.
func (c *Uint64) LoadAcquire() uint64 { return atomic.LoadUint64(&c.v) }

// Swap sets the value and returns the old one. It is an acquire and a release.
func (c *Uint64) Swap(v uint64) uint64 { return atomic.SwapUint64(&c.v, v) }

// CompareAndSwap sets the value to new if it is old, and reports whether it did.
// Success is an acquire and a release; failure orders nothing.
func (c *Uint64) CompareAndSwap(old, new uint64) bool {
	return atomic.CompareAndSwapUint64(&c.v, old, new)
}

// Add adds delta and returns the new value. It is an acquire and a release.
func (c *Uint64) Add(delta uint64) uint64 { return atomic.AddUint64(&c.v, delta) }

// ReadOnce returns the value, with no ordering.
func (c *Pointer[T]) ReadOnce() *T { return (*T)(atomic.LoadPointer(&c.v)) }

// LoadAcquire returns the value, before any later access.
func (c *Pointer[T]) LoadAcquire() *T { return (*T)(atomic.LoadPointer(&c.v)) }

// Swap sets the value and returns the old one. It is an acquire and a release.
func (c *Pointer[T]) Swap(v *T) *T { return (*T)(atomic.SwapPointer(&c.v, unsafe.Pointer(v))) }

// CompareAndSwap sets the value to new if it is old, and reports whether it did.
// Success is an acquire and a release; failure orders nothing.
func (c *Pointer[T]) CompareAndSwap(old, new *T) bool {
	return atomic.CompareAndSwapPointer(&c.v, unsafe.Pointer(old), unsafe.Pointer(new))
}
