// Package wait is the one place in the module that spins, yields, parks and wakes.
//
// The kernel may spin for as long as it likes, because it never deschedules a
// holder or a waiter. A goroutine can be descheduled anywhere, so every wait
// here spins for a bounded count and then parks until it is woken.
//
// A wake-up is lost if the sleeper misses the change and the waker misses the
// sleeper. Each side therefore writes, executes a full barrier, and only then
// reads what the other writes, so that at least one sees the other:
//
//	sleeper                 waker
//	announce itself         change the state
//	full barrier            full barrier
//	recheck the state       look for sleepers
//	park                    unpark them
//
// [Until] and [Wake] do that for any word of memory, as futexes do. An [Event]
// needs no barrier, because announcement and state are the same word. A [Bell]
// spares a busy waker its barrier.
//
// Nothing here orders the caller's data: the state's own acquire and release do.
package wait
