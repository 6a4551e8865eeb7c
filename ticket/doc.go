// Package ticket provides the ticket lock of Mellor-Crummey and Scott, which
// was the Linux kernel's spinlock from 2.6.25: take a number, and wait until it
// is called.
//
//	 serving                        next ticket
//	    v                                v
//	[ holder ][ waiter ][ waiter ]  ...
//	 \-------- contenders -------/
//
// Use it when the lock must be granted in strict order of arrival. That order
// is dear under contention, since the lock idles while the next in line is
// woken. If any order will do, [sync.Mutex] is faster.
//
// # Differences from Linux
//
//	arch_spin_lock, arch_spin_unlock   Lock, Unlock
//	arch_spin_trylock                  TryLock
//	arch_spin_is_locked                IsLocked
//	arch_spin_is_contended             IsContended
//
// On any number of cores only the next in line spins, for up to 10 µs; all other
// waiters sleep. The halves of the word have 32 bits, where 16 would fail with
// 65,536 goroutines. The second half counts the contenders and does not hold the
// next ticket, which is the sum of the two: that way neither half can carry into
// the other. Unlocking a free lock panics.
package ticket
