package spinlock

import (
	"github.com/kernsync/kernsync/arch"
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
	word    arch.Uint32
	waiters arch.Uint32 // how many are in the queue
	queue   mcs.Lock    // its holder is the head
}

const (
	locked   = 1 << iota
	pending  // the lock is reserved for the head
	sleeping // the head is parked, for the next Unlock to wake
)

var nodes wait.Pool[mcs.Node]

// Lock takes the lock, waiting for it. Anyone but the holder may call it.
func (m *Mutex) Lock() {
	if race.Enabled {
		defer race.Locking(&m.word)()
	}
	// Acquire: the lock before the critical section. Pairs with Unlock.
	if !m.word.CompareAndSwap(0, locked) {
		m.lockSlow()
	}
}

func (m *Mutex) lockSlow() {
	// Once there is a queue, spinning here would keep its head from a core.
	if !m.IsContended() && wait.Backoff(m.TryLock) {
		return
	}
	m.waiters.Add(1)
	node := nodes.Get()
	m.queue.Acquire(node)
	for losses := 0; !wait.Backoff(m.tryAsHead); losses++ {
		if losses == 1 { // not at once: a reserved lock idles while its head wakes
			m.word.Add(pending)
		}
		m.sleepUntilUnlock()
	}
	m.queue.Release(node)
	nodes.Put(node)
	m.waiters.Add(^uint32(0))
}

// TryLock takes the lock if it is free and not reserved for a waiter, and reports
// whether it did. Anyone may call it. It never waits, and a failure orders nothing.
func (m *Mutex) TryLock() (taken bool) {
	if race.Enabled {
		defer race.Trying(&m.word, &taken)()
	}
	return m.takeUnless(locked | pending)
}

func (m *Mutex) tryAsHead() bool { return m.takeUnless(locked) }

func (m *Mutex) takeUnless(obstacles uint32) bool {
	word := m.word.ReadOnce()
	// Acquire: the lock before the critical section. Pairs with Unlock.
	return word&obstacles == 0 && m.word.CompareAndSwap(word, word&^pending|locked)
}

func (m *Mutex) sleepUntilUnlock() {
	if word := m.word.ReadOnce(); word&locked != 0 && m.word.CompareAndSwap(word, word|sleeping) {
		wait.Sleep(wait.On(m, 0), func() bool { return m.word.ReadOnce()&sleeping == 0 })
	}
}

// Unlock frees the lock. Any goroutine may call it for the holder, and it does not
// wait. It panics if the lock is free; the lock stays usable unless another call
// overlapped that one.
func (m *Mutex) Unlock() {
	if race.Enabled {
		defer race.Unlocking(&m.word)()
	}
	// Release: the critical section before the lock is free. Pairs with Lock and
	// takeUnless.
	if word := m.word.Add(^uint32(locked - 1)); word != 0 {
		m.unlockSlow(word)
	}
}

func (m *Mutex) unlockSlow(word uint32) {
	if word&locked != 0 {
		m.word.Add(locked)
		panic("spinlock: unlock of unlocked Mutex")
	}
	for ; word&sleeping != 0; word = m.word.ReadOnce() {
		if m.word.CompareAndSwap(word, word&^sleeping) {
			wait.WakeOne(wait.On(m, 0))
			return
		}
	}
}

// IsLocked reports whether the lock is held. Anyone may call it and it does not
// wait. The answer may be stale, and orders nothing.
func (m *Mutex) IsLocked() bool { return m.word.ReadOnce()&locked != 0 }

// IsContended reports whether anyone has queued for the lock, on IsLocked's terms.
func (m *Mutex) IsContended() bool { return m.waiters.ReadOnce() != 0 }
