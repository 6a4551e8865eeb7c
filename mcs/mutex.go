package mcs

import (
	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/race"
	"github.com/kernsync/kernsync/internal/wait"
)

// A Mutex is an MCS lock that needs no node from its caller. It is two pointers
// long. The zero value is unlocked. It must not be copied after first use.
//
// As with [sync.Mutex], each Unlock is ordered before the next Lock or
// successful TryLock, and the lock is not tied to a goroutine.
//
// It is the variant from IBM's K42: only waiters have nodes, and the holder's
// link to its successor lives in the lock.
type Mutex struct {
	tail arch.Pointer[Node] // the last waiter; &holder if none; nil when free
	next link
}

var (
	holder Node // only its address is used
	nodes  wait.Pool[Node]
)

// Lock takes the lock, waiting behind all who came earlier. Anyone but the
// holder may call it.
func (m *Mutex) Lock() {
	if race.Enabled {
		defer race.Locking(&m.tail)()
	}
	if m.next.isSet() || !m.TryLock() {
		m.lockSlow()
	}
}

func (m *Mutex) lockSlow() {
	n := nodes.Get()
	// Acquire: a free lock before the critical section. Pairs with Unlock.
	switch prev := m.tail.Swap(n); prev {
	case nil:
	case &holder:
		n.waitBehind(&m.next, true)
	default:
		n.waitBehind(&prev.next, false)
	}
	// The lock is ours. Move our place in the queue into it, and return the node.
	if n.next.isSet() || !m.tail.CompareAndSwap(n, &holder) {
		m.next.node.WriteOnce(n.next.take())
	}
	nodes.Put(n)
}

// Unlock passes the lock to the longest waiter, if any. Any goroutine may call
// it for the holder. It waits only for a successor that is halfway through
// joining the queue. It panics if the lock is free.
func (m *Mutex) Unlock() {
	if race.Enabled {
		defer race.Unlocking(&m.tail)()
	}
	// Release: the critical section before the lock is free. Pairs with lockSlow
	// and TryLock.
	if m.next.isSet() || !m.tail.CompareAndSwap(&holder, nil) {
		m.unlockSlow()
	}
}

func (m *Mutex) unlockSlow() {
	if !m.IsLocked() {
		panic("mcs: unlock of unlocked Mutex")
	}
	m.next.take().granted.Signal()
}

// TryLock takes the lock if it is free, and reports whether it did. Anyone may
// call it. It never waits or jumps the queue, and a failure orders nothing.
func (m *Mutex) TryLock() (taken bool) {
	if race.Enabled {
		defer race.Trying(&m.tail, &taken)()
	}
	// Acquire: the lock before the critical section. Pairs with Unlock.
	return m.tail.CompareAndSwap(nil, &holder)
}

// IsLocked reports whether the lock is held. Anyone may call it and it does not
// wait. The answer may be stale, and orders nothing.
func (m *Mutex) IsLocked() bool { return m.tail.ReadOnce() != nil }

// IsContended reports whether anyone waits for the lock, on IsLocked's terms.
func (m *Mutex) IsContended() bool {
	tail := m.tail.ReadOnce()
	return tail != nil && tail != &holder
}
