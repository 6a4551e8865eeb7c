package rcu

import (
	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/inline"
	"github.com/kernsync/kernsync/internal/lockcheck"
	"github.com/kernsync/kernsync/internal/membarrier"
	"github.com/kernsync/kernsync/internal/race"
	"github.com/kernsync/kernsync/internal/ring"
)

// A Reader is one goroutine's own way into a [Domain], after liburcu's membarrier
// flavour. It is several times faster than ReadLock, but every grace period has to look
// at it until it is closed. Only one goroutine at a time may call its methods.
type Reader struct {
	_       ring.Pad
	state   arch.Uint64 // sections ended, above the depth of nesting, above the open bit
	awaited alarm
	domain  *Domain
	_       ring.Pad

	prev, next *Reader // the registry's
}

const (
	open       = 1 // clear in a Reader that is closed, or was never made
	oneLevel   = 2
	oneSection = 1 << 32
)

func inSection(state uint64) bool { return uint32(state) > open }

const closedReader = "rcu: Reader is closed, or not from NewReader"

// NewReader returns a new Reader, which must be closed in the end. Anyone may call it. It
// does not wait for a grace period.
//
//go:norace
func (d *Domain) NewReader() *Reader {
	membarrier.Start()
	r := &Reader{domain: d}
	r.state.WriteOnce(open)
	d.readers.add(r)
	return r
}

// Lock starts a read section. Sections nest, and the goroutine may block in one. It never
// waits. It panics if the Reader is closed.
func (r *Reader) Lock() {
	inline.Do(func() {
		state := r.state.ReadOnce()
		if state&open == 0 {
			panic(closedReader)
		}
		// Release: the last section before this store, which a grace period may see in place
		// of that section's end. Pairs with hasLeft.
		r.state.StoreRelease(state + oneLevel)
		// Orders the entry before the section. Pairs with the HeavyMb in gracePeriod.
		arch.LightMb()
	})
	if lockcheck.Enabled {
		lockcheck.Enter(&r.domain.sections, lockcheck.Section)
	}
	if race.Enabled {
		race.Acquire(&r.domain.index)
	}
}

// Unlock ends the innermost section. It never waits. It panics if there is none.
func (r *Reader) Unlock() {
	if lockcheck.Enabled && inSection(r.state.ReadOnce()) {
		lockcheck.Release(&r.domain.sections, lockcheck.Section)
	}
	inline.Do(func() {
		state := r.state.ReadOnce()
		if uint32(state) != open+oneLevel {
			r.unlockInner(state)
			return
		}
		// Release: the section before its end. Pairs with hasLeft.
		r.state.StoreRelease(state + oneSection - oneLevel)
		if r.awaited.isSet() {
			r.awaited.ring()
		}
	})
}

//go:noinline
func (r *Reader) unlockInner(state uint64) {
	if state&open == 0 {
		panic(closedReader)
	}
	if !inSection(state) {
		panic("rcu: Unlock of a Reader that is not locked")
	}
	// Release: as in Lock. Pairs with hasLeft.
	r.state.StoreRelease(state - oneLevel)
}

// Close gives up the Reader. It does not wait for a grace period. It panics inside a
// section, or if the Reader is closed already.
func (r *Reader) Close() {
	state := r.state.ReadOnce()
	if state&open == 0 {
		panic(closedReader)
	}
	if inSection(state) {
		panic("rcu: Close of a Reader that is locked")
	}
	// Release: as in Lock. Pairs with hasLeft.
	r.state.StoreRelease(state - open)
	race.Release(&r.domain.counts) // for the grace periods that no longer look at it
	r.domain.readers.remove(r)
}
