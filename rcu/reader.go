package rcu

import (
	"slices"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/membarrier"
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
func (d *Domain) NewReader() *Reader {
	membarrier.Start()
	r := &Reader{domain: d}
	r.state.WriteOnce(open)
	d.mu.Lock()
	defer d.mu.Unlock()
	d.readers = append(d.readers, r)
	return r
}

// Lock starts a read section. Sections nest, and the goroutine may block in one. It never
// waits. It panics if the Reader is closed.
func (r *Reader) Lock() {
	state := r.state.ReadOnce()
	if state&open == 0 {
		panic(closedReader)
	}
	// Release: the last section before this store, which a grace period may see in place
	// of that section's end. Pairs with hasLeft.
	r.state.StoreRelease(state + oneLevel)
	// Orders the entry before the section. Pairs with the HeavyMb in gracePeriod.
	arch.LightMb()
}

// Unlock ends the innermost section. It never waits. It panics if there is none.
func (r *Reader) Unlock() {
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
}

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
	d := r.domain
	d.mu.Lock()
	defer d.mu.Unlock()
	r.state.WriteOnce(state - open) // a grace period that sees this takes the lock before it ends
	i := slices.Index(d.readers, r)
	d.readers = slices.Delete(d.readers, i, i+1)
}

// A sighting is a Reader that was seen in a section.
type sighting struct {
	reader *Reader
	state  uint64
}

func (s sighting) hasLeft() bool {
	// Acquire: the end of the section before the caller's reclaiming. Pairs with Unlock.
	now := s.reader.state.LoadAcquire()
	return !inSection(now) || now/oneSection != s.state/oneSection
}

// sightReaders returns the Readers that are in a section.
func (d *Domain) sightReaders(seen []sighting) []sighting {
	d.mu.Lock()
	defer d.mu.Unlock()
	for _, r := range d.readers {
		// Acquire: the end of its last section before the caller's reclaiming. Pairs with
		// Lock and Unlock.
		if state := r.state.LoadAcquire(); inSection(state) {
			seen = append(seen, sighting{r, state})
		}
	}
	return seen
}
