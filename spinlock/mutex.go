package spinlock

import (
	"unsafe"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/inline"
	"github.com/kernsync/kernsync/internal/membarrier"
	"github.com/kernsync/kernsync/internal/park"
	"github.com/kernsync/kernsync/internal/prefetch"
	"github.com/kernsync/kernsync/internal/race"
)

// A Mutex is a queued lock with bounded stealing. It takes at most 16 bytes. The zero
// value is unlocked. It must not be copied after first use.
//
// As with [sync.Mutex], each Unlock is ordered before the next Lock or successful
// TryLock, and the lock is not tied to a goroutine.
type Mutex struct {
	changes arch.Uint32 // how often it has been taken or freed, so odd while it is held
	state   arch.Uint32 // its line's flags, below a count of the Unlocks since anyone queued
	queue   waitQueue
}

const (
	oneUnlock = lockOwnBits

	// After so many Unlocks the lock is quiet: Unlock is a plain store, as the kernel's is, and the next
	// to queue pays for a HeavyMb instead. That costs what a few thousand locked instructions do, so at
	// most one in 65,536 Unlocks is too seldom to show in the rate.
	quiet = oneUnlock << 16
)

func isQuiet(state uint32) bool { return state >= quiet }

func (m *Mutex) line() line    { return line{&m.state, &m.queue, m} }
func (m *Mutex) turns() uint32 { return m.changes.ReadOnce() / 2 }

// Lock takes the lock, waiting for it. Anyone but the holder may call it.
func (m *Mutex) Lock() {
	if race.Enabled {
		defer race.Locking(m)()
	}
	inline.Do(func() {
		prefetch.LineForWrite(unsafe.Pointer(m))
		changes := m.changes.ReadOnce() &^ 1
		if mustAsk(m.state.ReadOnce(), reserved, changes/2) || !m.takeAt(changes) {
			m.lockSlow(park.Contended, nil)
		}
	})
}

func (m *Mutex) lockSlow(kind park.Kind, done <-chan struct{}) bool {
	l := m.line()
	if l.admits(reserved) && (m.take() || l.spin(spinningWriter, reserved, m.take)) {
		return true
	}
	return l.wait(claim{take: m.take, atFront: m.endQuiet}, kind, done)
}

// TryLock takes the lock if it is free and not reserved for a waiter, and reports
// whether it did. Anyone may call it. It never waits, and a failure orders nothing.
func (m *Mutex) TryLock() (taken bool) {
	if race.Enabled {
		defer race.Trying(m, &taken)()
	}
	return m.line().admits(reserved) && m.take()
}

func (m *Mutex) take() bool {
	changes := m.changes.ReadOnce()
	return changes&1 == 0 && m.takeAt(changes)
}

func (m *Mutex) takeAt(changes uint32) bool {
	// Acquire: the lock before the critical section. Pairs with Unlock.
	return m.changes.CompareAndSwap(changes, changes+1)
}

// endQuiet makes every Unlock look for a sleeper, until the queue has long been empty again.
func (m *Mutex) endQuiet() {
	state := m.state.ReadOnce()
	for state >= oneUnlock && !m.state.CompareAndSwap(state, state%oneUnlock) {
		state = m.state.ReadOnce()
	}
	if isQuiet(state) {
		// Orders the end of the quiet before the next look at the lock. Pairs with staysQuiet.
		arch.HeavyMb()
	}
}

// Unlock frees the lock. Any goroutine may call it for the holder. It does not wait, though it may yield
// to a waiter that is overdue. It panics if the lock is free, though two Unlocks that overlap may both return.
func (m *Mutex) Unlock() {
	if race.Enabled {
		defer race.Unlocking(m)()
	}
	inline.Do(func() {
		changes := m.changes.ReadOnce()
		if changes&1 == 0 {
			panic("spinlock: unlock of unlocked Mutex")
		}
		// Release: the critical section before the lock is free. Pairs with takeAt.
		m.changes.StoreRelease(changes + 1)
		if !isQuiet(m.state.ReadOnce()) || !m.staysQuiet() {
			m.unlockSlow()
		}
	})
}

func (m *Mutex) staysQuiet() bool {
	// Orders the freeing before the look for a sleeper. Pairs with the HeavyMb in endQuiet.
	arch.LightMb()
	return isQuiet(m.state.ReadOnce())
}

// unlockSlow finds the lock free, and perhaps zeroed and reused, so it must do no worse than wake a
// waiter early.
func (m *Mutex) unlockSlow() {
	var count uint32
	if m.state.ReadOnce()&queued == 0 {
		count = oneUnlock
	}
	// Release: the freeing before the look for a sleeper. Pairs with the barrier in line.compete.
	state := m.state.Add(count)
	if state&asleep != 0 {
		m.line().wakeFirst()
	} else if isQuiet(state) {
		membarrier.Start()
	}
}

// IsLocked reports whether the lock is held. Anyone may call it and it does not
// wait. The answer may be stale, and orders nothing.
func (m *Mutex) IsLocked() bool { return m.changes.ReadOnce()&1 != 0 }

// IsContended reports whether anyone has queued for the lock, on IsLocked's terms.
func (m *Mutex) IsContended() bool { return m.state.ReadOnce()&queued != 0 }
