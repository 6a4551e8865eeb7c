package park

import (
	"unsafe"

	"github.com/kernsync/kernsync/internal/model"
	"github.com/kernsync/kernsync/internal/race"
)

// A Mutex guards the bookkeeping of a slow path. It is a sync.Mutex that the checker can schedule.
type Mutex struct{ sema sema }

// Lock takes the lock, waiting for it.
func (m *Mutex) Lock() {
	m.sema.lock()
	race.Acquire(m)
}

// Unlock releases the lock.
func (m *Mutex) Unlock() {
	race.Release(m)
	m.sema.unlock()
}

// LockUnseen is Lock, but hides it and all synchronisation up to UnlockUnseen from the race detector,
// which would otherwise order strangers. So what it guards must be touched only by go:norace functions.
func (m *Mutex) LockUnseen() {
	race.Disable()
	m.sema.lock()
}

// UnlockUnseen undoes LockUnseen.
func (m *Mutex) UnlockUnseen() {
	m.sema.unlock()
	race.Enable()
}

// GuardBits is the width of [Hash].
const GuardBits = 10

var guards [1 << GuardBits]struct {
	Mutex
	_ [64 - unsafe.Sizeof(Mutex{})]byte
}

// Guard returns the Mutex for the Queue at an address. It is shared with others, so its holder may take
// no other, and only a few steps. It does not lead to their sleepers.
func Guard[T any](owner *T) *Mutex { return &model.Global(&guards[Hash(owner)]).Mutex }

// Hash spreads addresses over [GuardBits] bits.
func Hash[T any](p *T) uint32 {
	if model.Running() {
		return 0 // addresses differ from one execution to the next
	}
	const golden = 0x9e3779b97f4a7c15 // Knuth's multiplicative hash
	return uint32(uint64(uintptr(unsafe.Pointer(p))) * golden >> (64 - GuardBits))
}
