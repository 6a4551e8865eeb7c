package rcu

import (
	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/lockcheck"
	"github.com/kernsync/kernsync/internal/park"
	"github.com/kernsync/kernsync/internal/race"
)

// A Toy is the simplest RCU that works, after McKenney's single-counter one: a
// grace period is a moment with no readers. It is for reading, not for
// production. All readers fight over one cache line, and readers that always
// overlap starve Synchronize.
//
// The zero value is ready to use. It must not be copied after first use.
type Toy struct {
	tracked
	// The readers, below the number of times that they have dropped to none. A
	// sleeping Synchronize would otherwise miss such a moment.
	state    arch.Uint64
	updaters park.WaitSet // asleep in Synchronize
}

const lull = 1 << 32

func readers(state uint64) uint64 { return state % lull }

// ReadLock starts a read section. Anyone may call it, sections may nest, and it
// does not wait.
func (t *Toy) ReadLock() {
	if lockcheck.Enabled {
		lockcheck.Enter(&t.tracked, lockcheck.Section)
	}
	race.Disable() // readers are not ordered among themselves
	t.state.Add(1)
	race.Enable()
	// Orders the count before the section's loads. Pairs with Synchronize: either
	// that sees this reader, or this reader sees the update.
	arch.SmpMb()
}

// ReadUnlock ends a read section. Any goroutine may call it for the reader. It
// does not wait. It panics if no section is open.
func (t *Toy) ReadUnlock() {
	if lockcheck.Enabled {
		lockcheck.Release(&t.tracked, lockcheck.Section)
	}
	if race.Enabled {
		defer race.Unlocking(&t.state)()
	}
	for {
		old := t.state.ReadOnce()
		new := old - 1
		switch readers(old) {
		case 0:
			panic("rcu: ReadUnlock without ReadLock")
		case 1:
			new += lull
		}
		// Release: the section before the count. Pairs with the acquire in Synchronize.
		if t.state.CompareAndSwap(old, new) {
			if readers(new) == 0 {
				t.updaters.Wake()
			}
			return
		}
	}
}

// Synchronize waits until every section that began before it has ended. Anyone
// may call it, except inside a section, where it would wait for ever.
func (t *Toy) Synchronize() {
	if lockcheck.Enabled {
		lockcheck.Check(&t.tracked, lockcheck.Section)
	}
	// Orders the caller's update before the look at the count. Pairs with ReadLock.
	arch.SmpMb()
	began := t.state.ReadOnce()
	t.updaters.Until(park.Plain, func() bool {
		// Acquire: the count before the caller's reclaiming. Pairs with ReadUnlock.
		now := t.state.LoadAcquire()
		return readers(now) == 0 || now/lull != began/lull
	})
}
