// Package rcu provides read-copy-update. Readers use shared data without
// locking it. An updater publishes a new version, waits until every reader that
// could have seen the old one has finished, and only then disposes of it.
//
//	reader A  [--- old ---]
//	reader B       [--- old ------]
//	reader C               [--- new --------]
//	updater             ^ Assign   ^ Synchronize returns: retire old
//
// If the old version is only memory, the collector already does the waiting, and
// a [Pointer] or [sync/atomic.Pointer] is all you need. RCU is for what the
// collector cannot close: a file, a mapping, a connection, a pooled buffer.
//
//	Domain    read sections, grace periods and callbacks
//	Reader    one goroutine's faster way into a Domain
//	Pointer   publishes a version
//	List, Map containers that are read without a lock
//	Toy       RCU on one screen, to learn from
//
// # Differences from Linux
//
//	rcu_assign_pointer, rcu_dereference   Pointer.Assign, Pointer.Dereference
//	srcu_read_lock, srcu_read_unlock      Domain.ReadLock, ReadUnlock
//	synchronize_srcu                      Synchronize
//	start_poll_synchronize_srcu           StartPoll
//	poll_state_synchronize_srcu           Poll
//	call_srcu, srcu_barrier               Call, Barrier
//	list_add_rcu, list_add_tail_rcu       List.PushFront, PushBack
//	list_del_rcu, list_replace_rcu        List.Remove, Replace
//
// Readers execute no fence where membarrier(2) works: the grace period interrupts
// them instead. It sleeps until a reader wakes it, and does not poll. Callbacks may
// block, and CallWait pushes back on their maker. List and Map lock for their
// writers. A grace period that counts more exits than entries panics. Dereference is
// an acquire, since Go does not promise to keep an address dependency.
package rcu
