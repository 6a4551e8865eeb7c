package spinlock

import (
	"unsafe"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/inline"
	"github.com/kernsync/kernsync/internal/membarrier"
	"github.com/kernsync/kernsync/internal/prefetch"
	"github.com/kernsync/kernsync/internal/race"
	"github.com/kernsync/kernsync/internal/wait"
	"github.com/kernsync/kernsync/mcs"
)

// A Mutex is a queued lock with bounded stealing. It takes at most 16 bytes. The zero
// value is unlocked. It must not be copied after first use.
//
// As with [sync.Mutex], each Unlock is ordered before the next Lock or successful
// TryLock, and the lock is not tied to a goroutine.
type Mutex struct {
	changes arch.Uint32 // how often it has been taken or freed, so odd while it is held
	state   arch.Uint32 // the Unlocks since a head last slept, above two flags
	queue   mcs.Lock    // its holder is the head
}

const (
	sleeping = 1 << iota // the head may be parked, for the next Unlock to wake
	pending              // the lock is reserved for the head
	oneUnlock

	// From this state on, Unlock is a plain store, as the kernel's is, and the next head to sleep
	// pays for a HeavyMb instead. That costs what a few thousand locked instructions do, so at
	// most one in 65,536 Unlocks is too seldom to show in the rate.
	quiet = oneUnlock << 16
)

var nodes wait.Pool[mcs.Node]

// Lock takes the lock, waiting for it. Anyone but the holder may call it.
func (m *Mutex) Lock() {
	if race.Enabled {
		defer race.Locking(m)()
	}
	inline.Do(func() {
		prefetch.LineForWrite(unsafe.Pointer(m))
		if m.isReserved() || !m.takeAt(m.changes.ReadOnce()&^1) {
			m.lockSlow()
		}
	})
}

func (m *Mutex) lockSlow() {
	// Once there is a queue, spinning here would keep its head from a core.
	if !m.IsContended() {
		wait.GiveWay(m.changes.ReadOnce)
		if wait.Backoff(m.TryLock) {
			return
		}
	}
	node, losses := nodes.Get(), 0
	m.queue.Acquire(node)
	for ; !wait.Backoff(m.take); losses++ {
		if losses == 1 { // not at once: a reserved lock idles while its head wakes
			m.state.Add(pending)
		}
		m.sleepUntilUnlock()
	}
	if losses > 1 {
		m.state.Add(^uint32(pending - 1))
	}
	m.queue.Release(node)
	nodes.Put(node)
}

// TryLock takes the lock if it is free and not reserved for a waiter, and reports
// whether it did. Anyone may call it. It never waits, and a failure orders nothing.
func (m *Mutex) TryLock() (taken bool) {
	if race.Enabled {
		defer race.Trying(m, &taken)()
	}
	return !m.isReserved() && m.take()
}

func (m *Mutex) isReserved() bool { return m.state.ReadOnce()&pending != 0 }

func (m *Mutex) take() bool {
	changes := m.changes.ReadOnce()
	return changes&1 == 0 && m.takeAt(changes)
}

func (m *Mutex) takeAt(changes uint32) bool {
	// Acquire: the lock before the critical section. Pairs with Unlock.
	return m.changes.CompareAndSwap(changes, changes+1)
}

func (m *Mutex) sleepUntilUnlock() {
	// Acquire: the announcement before the recheck. Pairs with wakeHead.
	if m.state.Swap(m.state.ReadOnce()&pending|sleeping) >= quiet {
		// Orders the announcement before the recheck. Pairs with staysQuiet.
		arch.HeavyMb()
	}
	if m.IsLocked() {
		wait.Sleep(wait.On(m, 0), func() bool { return m.state.ReadOnce()&sleeping == 0 })
	}
}

// Unlock frees the lock. Any goroutine may call it for the holder, and it does not
// wait. It panics if the lock is free, though two Unlocks that overlap may both return.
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
		if m.state.ReadOnce() < quiet || !m.staysQuiet() {
			m.wakeHead()
		}
	})
}

func (m *Mutex) staysQuiet() bool {
	// Orders the freeing before the look for a sleeper. Pairs with the HeavyMb in sleepUntilUnlock.
	arch.LightMb()
	return m.state.ReadOnce() >= quiet
}

// wakeHead finds the lock free, and perhaps zeroed and reused, so it must do no worse than wake a
// head early.
func (m *Mutex) wakeHead() {
	// Release: the freeing before the look for a sleeper. Pairs with the Swap in sleepUntilUnlock.
	state := m.state.Add(oneUnlock)
	if state >= quiet {
		membarrier.Start()
	}
	for ; state&sleeping != 0; state = m.state.ReadOnce() {
		if m.state.CompareAndSwap(state, state&^sleeping) {
			wait.WakeOne(wait.On(m, 0))
			return
		}
	}
}

// IsLocked reports whether the lock is held. Anyone may call it and it does not
// wait. The answer may be stale, and orders nothing.
func (m *Mutex) IsLocked() bool { return m.changes.ReadOnce()&1 != 0 }

// IsContended reports whether anyone has queued for the lock, on IsLocked's terms.
func (m *Mutex) IsContended() bool { return m.queue.IsLocked() }
