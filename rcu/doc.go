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
// # Differences from Linux
//
//	rcu_assign_pointer, rcu_dereference   Pointer.Assign, Pointer.Dereference
//	rcu_read_lock, rcu_read_unlock        ReadLock, ReadUnlock
//	synchronize_rcu                       Synchronize
//
// Readers may block. Dereference is an acquire, since Go does not promise to
// keep an address dependency.
package rcu
