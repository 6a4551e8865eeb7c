package mcs

import (
	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/observe"
)

// A Lock is an MCS lock whose contenders bring their own nodes. It is one
// pointer long. The zero value is unlocked. It must not be copied after first
// use.
//
// Each Release is ordered before the next Acquire or successful TryAcquire. The
// lock is tied to a node, not to a goroutine. Using one node for two
// acquisitions at once is not always detected, and releasing a held lock with the
// wrong node waits for ever.
type Lock struct {
	tracked
	tail arch.Pointer[Node] // the last contender; nil when free
}

// Acquire takes the lock, waiting behind all who came earlier. Anyone but the
// holder may call it, with a node that is not in use. It panics if n is nil.
func (l *Lock) Acquire(n *Node) {
	if n == nil {
		panic(nilNode)
	}
	if observe.Enabled {
		defer observe.Lock(&l.tracked).End()
	}
	// Acquire: the lock before the critical section. Pairs with Release.
	if prev := l.tail.Swap(n); prev != nil {
		if prev == n {
			panic("mcs: Node is already in use")
		}
		next := prev.isHolder()
		n.follow(&prev.next)
		n.await(next)
	}
}

// TryAcquire takes the lock if it is free, and reports whether it did. It is
// called like Acquire, but never waits, and a failure orders nothing.
func (l *Lock) TryAcquire(n *Node) (taken bool) {
	if n == nil {
		panic(nilNode)
	}
	if observe.Enabled {
		defer observe.TryLock(&l.tracked, &taken).End()
	}
	// Acquire: the lock before the critical section. Pairs with Release.
	return l.tail.CompareAndSwap(nil, n)
}

// Release passes the lock to the longest waiter, if any. Any goroutine may call
// it with the holder's node. It waits only for a successor that is halfway
// through joining the queue. It panics if the lock is free or n is nil.
func (l *Lock) Release(n *Node) {
	if n == nil {
		panic(nilNode)
	}
	if observe.Enabled {
		defer observe.Unlock(&l.tracked).End()
	}
	// Release: the critical section before the lock is free. Pairs with Acquire
	// and TryAcquire.
	if !n.next.isSet() && l.tail.CompareAndSwap(n, nil) {
		return
	}
	if l.tail.ReadOnce() == nil {
		panic("mcs: release of unlocked Lock")
	}
	n.next.take().grant()
}

// IsLocked reports whether the lock is held. Anyone may call it and it does not
// wait. The answer may be stale, and orders nothing.
func (l *Lock) IsLocked() bool { return l.tail.ReadOnce() != nil }

const nilNode = "mcs: nil Node"
