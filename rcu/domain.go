package rcu

import (
	"time"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/inline"
	"github.com/kernsync/kernsync/internal/lockcheck"
	"github.com/kernsync/kernsync/internal/membarrier"
	"github.com/kernsync/kernsync/internal/park"
	"github.com/kernsync/kernsync/internal/proc"
	"github.com/kernsync/kernsync/internal/race"
	"github.com/kernsync/kernsync/internal/ring"
)

// A Domain is a set of readers and the updaters that wait for them, after the
// kernel's sleepable RCU. Domains are independent: a slow reader holds up only its own.
//
// The zero value is ready to use. Set the exported fields before first use, and do not
// copy it afterwards. A Domain that is idle owns no goroutine, and needs no closing. In
// tests, use it within one testing/synctest bubble or outside all of them.
//
// A section is ordered before the end of every grace period that waits for it, and sees
// all that preceded any grace period that does not. Sections are not ordered among
// themselves, and the race detector knows it. It does see the calls that wait for a grace
// period, or that queue or count callbacks, as ordered by the one lock that they share.
type Domain struct {
	// StallTimeout is the age at which a grace period is reported, and again at each
	// further three times that. It is never cut short. Zero or less means 21 seconds.
	StallTimeout time.Duration
	// OnStall receives those reports, on a goroutine of its own. If it is nil they go
	// to the default slog logger.
	OnStall func(Stall)
	// MaxPending is the number of pending callbacks at which CallWait starts to wait.
	// Zero or less means 10,000.
	MaxPending int

	// What every reader reads, and only a grace period writes.
	//
	// The race detector is told of two edges: from the start of a grace period to later
	// sections, at index, and from the end of a section to later grace periods, at counts.
	_       ring.Pad
	index   arch.Uint32 // its low bit says which counts new sections use
	counts  proc.Local[counts]
	awaited [2]alarm // by index
	_       ring.Pad

	sections, running lockcheck.State // lockdep's view of its readers and its callbacks

	readers registry

	mu        park.Mutex
	periods   periods
	callbacks callbacks
}

// counts are one P's share of the sections begun and ended, by index. They only grow. A
// section may end on another P than it began on, so only sums over all Ps mean anything.
type counts struct{ entries, exits [2]arch.Uint64 }

// A Token stands for an open read section. It may be handed to another goroutine.
type Token struct {
	domain *Domain
	index  uint32
}

// ReadLock starts a read section, which lasts until the token is given to ReadUnlock.
// Anyone may call it, and it never waits. Sections may nest and overlap, and their
// goroutines may block.
//
//go:noinline
//go:norace
func (d *Domain) ReadLock() Token {
	if lockcheck.Enabled {
		lockcheck.Enter(&d.sections, lockcheck.Section)
	}
	// This is the call that proc.Unpin asks for, so that the scheduler tends to stop a reader
	// between its sections, where it holds up no grace period.
	race.Disable()
	index := d.index.ReadOnce() & 1
	p := proc.Pin()
	all := d.counts.All()
	if p >= len(all) {
		p, all = d.repin(p)
	}
	proc.Add(&all[p].entries[index], 1)
	proc.Unpin(p)
	// Orders the entry before the section. Pairs with the HeavyMb in gracePeriod:
	// either that counts this section, or this section sees the update.
	arch.LightMb()
	race.Enable()
	race.Acquire(&d.index)
	return Token{d, index}
}

// ReadUnlock ends the section. Anyone may call it, and it never waits. It panics if the
// token is zero or another Domain's. Giving it a token twice can end a grace period early,
// and is detected only later, by the first one to count more exits than entries: that panics.
func (d *Domain) ReadUnlock(t Token) {
	inline.Do(func() {
		if t.domain != d {
			panic("rcu: ReadUnlock with a Token that is not from this Domain's ReadLock")
		}
		if lockcheck.Enabled {
			lockcheck.Release(&d.sections, lockcheck.Section)
		}
		race.Release(&d.counts)
		race.Disable()
		p := proc.Pin()
		all := d.counts.All()
		if p >= len(all) {
			p, all = d.repin(p)
		}
		proc.Add(&proc.Of(all, p).exits[t.index&1], 1)
		proc.Unpin(p)
		race.Enable()
		if a := &d.awaited[t.index&1]; a.isSet() {
			a.ring()
		}
	})
}

// repin is for a P that has no counts yet.
//
//go:norace
func (d *Domain) repin(p int) (int, []*counts) {
	membarrier.Start()
	for {
		proc.Unpin(p)
		d.counts.Grow(p)
		p = proc.Pin()
		if all := d.counts.All(); p < len(all) {
			return p, all
		}
	}
}

// Read runs f in a read section, which ends even if f panics. Anyone may call it.
func (d *Domain) Read(f func()) {
	defer d.ReadUnlock(d.ReadLock())
	f()
}

// tally returns how many sections are open under an index, or more. It is negative only if
// a token was given back twice.
//
// It sums all the exits first. Each exit that it counts then has its entry counted too,
// so a short section cannot cancel out a long one.
//
//go:norace
func (d *Domain) tally(index uint32) int64 {
	var open uint64
	race.Disable()
	for _, c := range d.counts.All() {
		// Acquire: a section's exit before the look for its entry, and before the
		// caller's reclaiming. Pairs with the release in proc.Add.
		open -= c.exits[index].LoadAcquire()
	}
	for _, c := range d.counts.All() {
		open += c.entries[index].ReadOnce()
	}
	race.Enable()
	return int64(open)
}
