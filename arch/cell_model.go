//go:build kernsync_model

package arch

import (
	"unsafe"

	"github.com/kernsync/kernsync/internal/model"
)

// ReadOnce returns the value, with no ordering.
func (c *Uint32) ReadOnce() uint32 { return model.Load(&c.v, model.Relaxed) }

// LoadAcquire returns the value, before any later access.
func (c *Uint32) LoadAcquire() uint32 { return model.Load(&c.v, model.Acquire) }

// WriteOnce sets the value, with no ordering.
func (c *Uint32) WriteOnce(v uint32) { model.Store(&c.v, v, model.Relaxed) }

// StoreRelease sets the value, after every earlier access.
func (c *Uint32) StoreRelease(v uint32) { model.Store(&c.v, v, model.Release) }

// Swap sets the value and returns the old one. It is an acquire and a release.
func (c *Uint32) Swap(v uint32) uint32 { return model.Swap(&c.v, v) }

// CompareAndSwap sets the value to new if it is old, and reports whether it did.
// Success is an acquire and a release; failure orders nothing.
func (c *Uint32) CompareAndSwap(old, new uint32) bool { return model.CompareAndSwap(&c.v, old, new) }

// Add adds delta and returns the new value. It is an acquire and a release.
func (c *Uint32) Add(delta uint32) uint32 { return model.Add(&c.v, delta) }

// ReadOnce returns the value, with no ordering.
func (c *Uint64) ReadOnce() uint64 { return model.Load(&c.v, model.Relaxed) }

// LoadAcquire returns the value, before any later access.
func (c *Uint64) LoadAcquire() uint64 { return model.Load(&c.v, model.Acquire) }

// WriteOnce sets the value, with no ordering.
func (c *Uint64) WriteOnce(v uint64) { model.Store(&c.v, v, model.Relaxed) }

// StoreRelease sets the value, after every earlier access.
func (c *Uint64) StoreRelease(v uint64) { model.Store(&c.v, v, model.Release) }

// Swap sets the value and returns the old one. It is an acquire and a release.
func (c *Uint64) Swap(v uint64) uint64 { return model.Swap(&c.v, v) }

// CompareAndSwap sets the value to new if it is old, and reports whether it did.
// Success is an acquire and a release; failure orders nothing.
func (c *Uint64) CompareAndSwap(old, new uint64) bool { return model.CompareAndSwap(&c.v, old, new) }

// Add adds delta and returns the new value. It is an acquire and a release.
func (c *Uint64) Add(delta uint64) uint64 { return model.Add(&c.v, delta) }

// ReadOnce returns the value, with no ordering.
func (c *Pointer[T]) ReadOnce() *T { return (*T)(model.Load(&c.v, model.Relaxed)) }

// LoadAcquire returns the value, before any later access.
func (c *Pointer[T]) LoadAcquire() *T { return (*T)(model.Load(&c.v, model.Acquire)) }

// WriteOnce sets the value, with no ordering.
func (c *Pointer[T]) WriteOnce(v *T) { model.Store(&c.v, unsafe.Pointer(v), model.Relaxed) }

// StoreRelease sets the value, after every earlier access.
func (c *Pointer[T]) StoreRelease(v *T) { model.Store(&c.v, unsafe.Pointer(v), model.Release) }

// Swap sets the value and returns the old one. It is an acquire and a release.
func (c *Pointer[T]) Swap(v *T) *T { return (*T)(model.Swap(&c.v, unsafe.Pointer(v))) }

// CompareAndSwap sets the value to new if it is old, and reports whether it did.
// Success is an acquire and a release; failure orders nothing.
func (c *Pointer[T]) CompareAndSwap(old, new *T) bool {
	return model.CompareAndSwap(&c.v, unsafe.Pointer(old), unsafe.Pointer(new))
}
