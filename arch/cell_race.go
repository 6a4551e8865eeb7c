//go:build race && !kernsync_model

package arch

import (
	"sync/atomic"
	"unsafe"

	"github.com/kernsync/kernsync/internal/race"
)

// The detector takes every atomic access for synchronisation, which would hide
// races that the promised orderings leave open. So unordered accesses are kept
// from it, and CompareAndSwap looks first, to fail unseen.

// ReadOnce returns the value, with no ordering.
func (c *Uint32) ReadOnce() uint32 {
	race.Disable()
	defer race.Enable()
	return atomic.LoadUint32(&c.v)
}

// LoadAcquire returns the value, before any later access.
func (c *Uint32) LoadAcquire() uint32 { return atomic.LoadUint32(&c.v) }

// WriteOnce sets the value, with no ordering.
func (c *Uint32) WriteOnce(v uint32) {
	race.Disable()
	defer race.Enable()
	atomic.StoreUint32(&c.v, v)
}

// StoreRelease sets the value, after every earlier access.
func (c *Uint32) StoreRelease(v uint32) { atomic.StoreUint32(&c.v, v) }

// Swap sets the value and returns the old one. It is an acquire and a release.
func (c *Uint32) Swap(v uint32) uint32 { return atomic.SwapUint32(&c.v, v) }

// CompareAndSwap sets the value to new if it is old, and reports whether it did.
// Success is an acquire and a release; failure orders nothing.
func (c *Uint32) CompareAndSwap(old, new uint32) bool {
	return c.ReadOnce() == old && atomic.CompareAndSwapUint32(&c.v, old, new)
}

// Add adds delta and returns the new value. It is an acquire and a release.
func (c *Uint32) Add(delta uint32) uint32 { return atomic.AddUint32(&c.v, delta) }

// ReadOnce returns the value, with no ordering.
func (c *Uint64) ReadOnce() uint64 {
	race.Disable()
	defer race.Enable()
	return atomic.LoadUint64(&c.v)
}

// LoadAcquire returns the value, before any later access.
func (c *Uint64) LoadAcquire() uint64 { return atomic.LoadUint64(&c.v) }

// WriteOnce sets the value, with no ordering.
func (c *Uint64) WriteOnce(v uint64) {
	race.Disable()
	defer race.Enable()
	atomic.StoreUint64(&c.v, v)
}

// StoreRelease sets the value, after every earlier access.
func (c *Uint64) StoreRelease(v uint64) { atomic.StoreUint64(&c.v, v) }

// Swap sets the value and returns the old one. It is an acquire and a release.
func (c *Uint64) Swap(v uint64) uint64 { return atomic.SwapUint64(&c.v, v) }

// CompareAndSwap sets the value to new if it is old, and reports whether it did.
// Success is an acquire and a release; failure orders nothing.
func (c *Uint64) CompareAndSwap(old, new uint64) bool {
	return c.ReadOnce() == old && atomic.CompareAndSwapUint64(&c.v, old, new)
}

// Add adds delta and returns the new value. It is an acquire and a release.
func (c *Uint64) Add(delta uint64) uint64 { return atomic.AddUint64(&c.v, delta) }

// ReadOnce returns the value, with no ordering.
func (c *Pointer[T]) ReadOnce() *T {
	race.Disable()
	defer race.Enable()
	return (*T)(atomic.LoadPointer(&c.v))
}

// LoadAcquire returns the value, before any later access.
func (c *Pointer[T]) LoadAcquire() *T { return (*T)(atomic.LoadPointer(&c.v)) }

// WriteOnce sets the value, with no ordering.
func (c *Pointer[T]) WriteOnce(v *T) {
	race.Disable()
	defer race.Enable()
	atomic.StorePointer(&c.v, unsafe.Pointer(v))
}

// StoreRelease sets the value, after every earlier access.
func (c *Pointer[T]) StoreRelease(v *T) { atomic.StorePointer(&c.v, unsafe.Pointer(v)) }

// Swap sets the value and returns the old one. It is an acquire and a release.
func (c *Pointer[T]) Swap(v *T) *T { return (*T)(atomic.SwapPointer(&c.v, unsafe.Pointer(v))) }

// CompareAndSwap sets the value to new if it is old, and reports whether it did.
// Success is an acquire and a release; failure orders nothing.
func (c *Pointer[T]) CompareAndSwap(old, new *T) bool {
	return c.ReadOnce() == old && atomic.CompareAndSwapPointer(&c.v, unsafe.Pointer(old), unsafe.Pointer(new))
}
