package kref

import (
	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/race"
)

// A Ref counts the holders of an object. It takes 8 bytes. The zero value has no
// holders: call Init. It must not be copied after first use. No method waits.
//
// Everything that a holder did before its Put is ordered before the release.
// Nothing else is ordered.
type Ref struct{ count arch.Uint64 }

// dead replaces a count of zero. It is so far below that, once it is in place, a
// mistaken Get cannot show GetUnlessZero a live count.
const dead = 0b11 << 62

// Init sets the count to 1. Only the object's maker may call it, before sharing
// the object or after it has been released.
func (r *Ref) Init() { r.count.WriteOnce(1) }

// Get adds a reference. Only a holder may call it. It panics if the count is zero.
func (r *Ref) Get() {
	race.Disable()
	n := int64(r.count.Add(1))
	race.Enable()
	if n <= 1 {
		r.count.WriteOnce(dead)
		panic("kref: Get of a Ref with no holders")
	}
}

// GetUnlessZero adds a reference unless the count is zero, and reports whether it
// did. Anyone may call it.
func (r *Ref) GetUnlessZero() (got bool) {
	race.Disable()
	for n := r.Count(); n > 0; n = r.Count() {
		if got = r.count.CompareAndSwap(uint64(n), uint64(n+1)); got {
			break
		}
	}
	race.Enable()
	return got
}

// Put drops a reference. If that was the last, it calls release, unless that is
// nil, and reports true. Only a holder may call it. It panics if the count is zero.
func (r *Ref) Put(release func()) bool {
	race.Release(r)
	race.Disable()
	// Release: this holder's accesses before the count. Acquire: the count before
	// the object's release. Pairs with itself, in the other holders.
	n := int64(r.count.Add(^uint64(0)))
	race.Enable()
	if n > 0 {
		return false
	}
	r.count.WriteOnce(dead)
	if n < 0 {
		panic("kref: Put of a Ref with no holders")
	}
	race.Acquire(r)
	if release != nil {
		release()
	}
	return true
}

// Count returns the number of references. Anyone may call it. It may be stale.
func (r *Ref) Count() int64 { return max(int64(r.count.ReadOnce()), 0) }
