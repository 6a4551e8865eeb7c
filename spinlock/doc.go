// Package spinlock provides the Linux kernel's queued spinlock and reader-writer
// lock, made safe for goroutines: a waiter spins briefly and then sleeps.
//
//	Mutex     the lock to pick by default: fast under contention, and starves nobody
//	RWMutex   many readers or one writer; starves neither side
//	TAS       four bytes, and no fairness at all
//
// A Mutex or RWMutex is a word with a queue in front of it. Only the first waiter competes
// for the word. Newcomers may get in ahead of it, which keeps the lock busy while it wakes:
//
//	newcomer -------------------------------------\
//	[ waiter ] -> [ waiter ] -> [ first ] ----> [ word ]
//
// # The bound on a wait
//
// The first waiter is overdue once it has been in the queue for a millisecond, or has been woken
// twice in vain. The lock is then reserved for it within 64 turns, and Unlock yields it the P.
// So a wait lasts at most a millisecond, and then 65 sections for the waiter and for each one
// ahead of it, plus whatever time the scheduler keeps their holders from running. Readers that are
// next to each other in the queue go in together.
//
// # Spinning
//
// A newcomer spins for up to 10 µs if its P has nothing else to run, and otherwise for 1.5 µs or
// not at all. On any number of cores, at most four writers, four readers and the first waiter spin
// on one lock: the lock counts them, and the rest sleep. While one core takes the lock more than
// once in 200 ns, a newcomer first leaves it alone for up to 19 µs, with five looks in that time.
// A TAS counts nothing; each of its waiters looks three times in 3 µs, and then sleeps.
//
// Where membarrier(2) works, a Mutex on which nobody has queued for 65,536 Unlocks is freed
// with a plain store, which saves one of two locked instructions. The next to queue
// pays for that with one [arch.HeavyMb], which briefly interrupts the other threads.
//
// Waits show in the mutex profile and, but for a TAS's, in the goroutine-leak profile.
//
// [sync.Mutex] is as good where a lock is seldom taken. For strict order see packages ticket
// and mcs. For data that is hardly ever written, packages seqlock and rcu scale where
// no reader-writer lock can.
//
// # Differences from Linux
//
//	queued_spin_lock, _unlock, _trylock      Mutex.Lock, Unlock, TryLock
//	queued_spin_is_locked, _is_contended     Mutex.IsLocked, IsContended
//	queued_read_lock, queued_write_lock      RWMutex.RLock, Lock
//	virt_spin_lock                           TAS
//
// Mutex follows the paravirtual variant, since a goroutine, like a virtual CPU, can be
// descheduled at any time. The queue is a pointer beside the word, because there is no CPU
// number to pack into it. Stealing is forbidden only once the first waiter is overdue, much as
// in the kernel's mutex. Unlocking a free lock panics.
package spinlock
