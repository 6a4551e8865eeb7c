package mcs

import (
	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/observe"
	"github.com/kernsync/kernsync/internal/park"
)

// A Mutex is an MCS lock that needs no node from its caller. It is three words
// long. The zero value is unlocked. It must not be copied after first use.
//
// As with [sync.Mutex], each Unlock is ordered before the next Lock or
// successful TryLock, and the lock is not tied to a goroutine.
//
// As in the variant from IBM's K42, only waiters have nodes, and the link to the
// first lives in the lock. A count stands in front of the queue, because updating
// a pointer is a call into the runtime and would not inline.
type Mutex struct {
	tracked
	contenders arch.Uint32        // the holder and the waiters
	tail       arch.Pointer[Node] // the last waiter, or nil
	first      link
}

var nodes park.Pool[Node]

// Lock takes the lock, waiting behind all who came earlier. Anyone but the
// holder may call it.
func (m *Mutex) Lock() {
	if observe.Enabled {
		defer observe.Lock(&m.tracked).End()
	}
	// Acquire: a free lock before the critical section. Pairs with Unlock.
	if m.contenders.Add(1) != 1 {
		m.lockSlow()
	}
}

func (m *Mutex) lockSlow() {
	n := nodes.Get()
	prev := m.tail.Swap(n)
	if prev == nil {
		n.follow(&m.first)
	} else {
		n.follow(&prev.next)
	}
	n.await(prev == nil)
	// The lock is ours. Make our successor the first waiter, and return the node.
	if n.next.isSet() || !m.tail.CompareAndSwap(n, nil) {
		m.first.node.WriteOnce(n.next.take())
	}
	nodes.Put(n)
}

// Unlock passes the lock to the longest waiter, if any. Any goroutine may call
// it for the holder. It waits only for a successor that is halfway through
// joining the queue. It panics if the lock is free; the lock stays usable unless
// another call overlapped that one.
func (m *Mutex) Unlock() {
	if observe.Enabled {
		defer observe.Unlock(&m.tracked).End()
	}
	// Release: the critical section before the lock is free. Pairs with Lock and
	// TryLock.
	if left := m.contenders.Add(^uint32(0)); left != 0 {
		m.unlockSlow(left)
	}
}

func (m *Mutex) unlockSlow(left uint32) {
	if int32(left) < 0 {
		m.contenders.Add(1)
		panic("mcs: unlock of unlocked Mutex")
	}
	m.first.take().grant()
}

// TryLock takes the lock if it is free, and reports whether it did. Anyone may
// call it. It never waits or jumps the queue, and a failure orders nothing.
func (m *Mutex) TryLock() (taken bool) {
	if observe.Enabled {
		defer observe.TryLock(&m.tracked, &taken).End()
	}
	// Acquire: the lock before the critical section. Pairs with Unlock.
	return m.contenders.CompareAndSwap(0, 1)
}

// IsLocked reports whether the lock is held. Anyone may call it and it does not
// wait. The answer may be stale, and orders nothing.
func (m *Mutex) IsLocked() bool { return m.contenders.ReadOnce() != 0 }

// IsContended reports whether anyone has a place in the queue, on IsLocked's terms.
func (m *Mutex) IsContended() bool { return m.tail.ReadOnce() != nil }
