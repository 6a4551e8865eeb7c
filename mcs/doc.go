// Package mcs provides the queue lock of Mellor-Crummey and Scott. Contenders
// form a linked list, and each waits on its own node, so that a hand-over
// touches one waiter's cache line however many there are.
//
//	                              tail
//	                               v
//	[ holder ] -> [ waiter ] -> [ waiter ]
//
// [Lock] is the classic form, in which the caller brings the node. [Mutex] needs
// none. Both are granted in strict order of arrival, which is dear under
// contention, since the lock idles while the next in line is woken. If any order
// will do, [sync.Mutex] is faster.
//
// # Differences from Linux
//
//	struct mcs_spinlock   Node
//	mcs_spin_lock         Lock.Acquire
//	mcs_spin_unlock       Lock.Release
//
// On any number of cores only the next in line spins, for up to 10 µs; all other
// waiters sleep. A node is cleaned after a contended use and not before every use.
// The kernel has no TryAcquire or IsLocked, and does not notice the release of a
// free lock.
package mcs
