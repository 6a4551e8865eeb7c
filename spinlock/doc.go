// Package spinlock provides the Linux kernel's queued spinlock and reader-writer
// lock, made safe for goroutines: a waiter spins briefly and then sleeps.
//
//	Mutex     the lock to pick by default: fast under contention, and starves nobody
//	RWMutex   many readers or one writer; starves neither side
//	TAS       four bytes, and no fairness at all
//
// A Mutex is a word with a queue in front of it. Only the head of the queue competes
// for the word, and a newcomer may get in ahead of it until it has lost twice:
//
//	newcomer ------------------------------------\
//	[ waiter ] -> [ waiter ] -> [ head ] ----> [ word ]
//
// The bound is on the head's attempts, not on time. A head that has been woken loses
// nothing until it runs, so while every P is busy each waiter ahead in the queue can
// cost a few of the scheduler's time slices.
//
// Where membarrier(2) works, a Mutex whose head has not slept for 65,536 Unlocks is freed
// with a plain store, which saves one of two locked instructions. The next head to sleep
// pays for that with one [arch.HeavyMb], which briefly interrupts the other threads.
//
// [sync.Mutex] is as good where a lock is seldom taken or is held for long, and
// it alone shows in the runtime's mutex profile. For strict order see packages ticket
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
// descheduled at any time. The queue's tail is a pointer beside the word, because there
// is no CPU number to pack into it. The head forbids stealing only after it has slept
// and lost again, as in the kernel's mutex. Unlocking a free lock panics.
package spinlock
