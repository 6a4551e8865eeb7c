//go:build (!amd64 || !gc || purego) && !race && !kernsync_model

package arch

import (
	"sync/atomic"
	"unsafe"
)

// On arm64 these stores are STLR, which is exactly a release.

// WriteOnce sets the value, with no ordering.
func (c *Uint32) WriteOnce(v uint32) { atomic.StoreUint32(&c.v, v) }

// StoreRelease sets the value, after every earlier access.
func (c *Uint32) StoreRelease(v uint32) { atomic.StoreUint32(&c.v, v) }

// WriteOnce sets the value, with no ordering.
func (c *Uint64) WriteOnce(v uint64) { atomic.StoreUint64(&c.v, v) }

// StoreRelease sets the value, after every earlier access.
func (c *Uint64) StoreRelease(v uint64) { atomic.StoreUint64(&c.v, v) }

// WriteOnce sets the value, with no ordering.
func (c *Pointer[T]) WriteOnce(v *T) { atomic.StorePointer(&c.v, unsafe.Pointer(v)) }

// StoreRelease sets the value, after every earlier access.
func (c *Pointer[T]) StoreRelease(v *T) { atomic.StorePointer(&c.v, unsafe.Pointer(v)) }
