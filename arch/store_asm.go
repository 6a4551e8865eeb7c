//go:build amd64 && gc && !purego && !race && !kernsync_model && (go1.28 || kernsync_asmstore)

package arch

import (
	"sync/atomic"
	"unsafe"

	"github.com/kernsync/kernsync/arch/amd64"
)

// On x86 a MOV is a release, and no compiler can see into assembly. Pointers go
// through sync/atomic, which runs the collector's write barrier.

// WriteOnce sets the value, with no ordering.
func (c *Uint32) WriteOnce(v uint32) { amd64.Store32(&c.v, v) }

// StoreRelease sets the value, after every earlier access.
func (c *Uint32) StoreRelease(v uint32) { amd64.Store32(&c.v, v) }

// WriteOnce sets the value, with no ordering.
func (c *Uint64) WriteOnce(v uint64) { amd64.Store64(&c.v, v) }

// StoreRelease sets the value, after every earlier access.
func (c *Uint64) StoreRelease(v uint64) { amd64.Store64(&c.v, v) }

// WriteOnce sets the value, with no ordering.
func (c *Pointer[T]) WriteOnce(v *T) { atomic.StorePointer(&c.v, unsafe.Pointer(v)) }

// StoreRelease sets the value, after every earlier access.
func (c *Pointer[T]) StoreRelease(v *T) { atomic.StorePointer(&c.v, unsafe.Pointer(v)) }
