package queued

import (
	"unsafe"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/inline"
	"github.com/kernsync/kernsync/internal/membarrier"
	"github.com/kernsync/kernsync/internal/prefetch"
)

// A Mutex is a queued lock with bounded stealing. The zero value is unlocked.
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

// Lock is LockSlow(nil), but its uncontended case inlines.
func (m *Mutex) Lock() {
	inline.Do(func() {
		prefetch.LineForWrite(unsafe.Pointer(m))
		changes := m.changes.ReadOnce() &^ 1
		if mustAsk(m.state.ReadOnce(), reserved, changes/2) || !m.takeAt(changes) {
			m.LockSlow(nil)
		}
	})
}

// LockSlow takes the lock, and reports false if it gives up.
func (m *Mutex) LockSlow(done <-chan struct{}) bool {
	l := m.line()
	if m.TryLock() || l.spin(spinningWriter, reserved, m.TryLock) {
		return true
	}
	return l.wait(claim{take: m.take, atFront: m.endQuiet}, done)
}

// TryLock takes the lock if it is free and not reserved for a waiter.
func (m *Mutex) TryLock() bool {
	changes := m.changes.ReadOnce()
	return changes&1 == 0 && m.admitsAt(changes/2) && m.takeAt(changes)
}

func (m *Mutex) admitsAt(turn uint32) bool {
	return !mustAsk(m.state.ReadOnce(), reserved, turn) || m.line().admitsAt(turn, reserved)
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

// Unlock frees the lock.
func (m *Mutex) Unlock() {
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
// waiter early, or yield in vain.
func (m *Mutex) unlockSlow() {
	var count uint32
	if m.state.ReadOnce()&occupied == 0 {
		count = oneUnlock
	}
	// Release: the freeing before the look for a sleeper. Pairs with the barrier in line.compete.
	state := m.state.Add(count)
	if state&needsHandOver != 0 {
		m.line().handOver()
	} else if isQuiet(state) {
		membarrier.Start()
	}
}

// IsLocked reports whether the lock is held.
func (m *Mutex) IsLocked() bool { return m.changes.ReadOnce()&1 != 0 }

// IsContended reports whether anyone has queued for the lock.
func (m *Mutex) IsContended() bool { return m.state.ReadOnce()&occupied != 0 }
