// Package park is the one place in the module that puts goroutines to sleep and wakes them.
// Package spin is for the moments before.
//
// The kernel may spin for as long as it likes, because it never deschedules a holder or a waiter.
// A goroutine can be descheduled anywhere, so every wait ends in a sleep until it is woken.
//
// The parts, from the bottom up:
//
//	Parker       puts one goroutine to sleep, once for each wake-up
//	Waiter       a Parker with a place in a Queue, and whatever its owner must know of it
//	Waiters      lends them out from a Pool, so that waiting does not allocate
//	Queue        Waiters in order of arrival, in one word; for owners who choose whom to wake
//	WakeList     Waiters that have left a Queue, to be woken once its guard is unlocked
//	Mutex        guards a Queue; Guard lends one to an owner who has no room for it
//
//	WaitSet      all sleep until a condition holds, and are all woken to check it
//	Cond         the same under a Mutex
//	SoleWaiter   the same for one sleeper, whose waker, a Notifier, is too busy for a fence
//	Signal       a channel that is closed once a condition may hold, for select
//
//	Kind         how Go's profiles and testing/synctest are to see a sleep
//	Yield        gives the caller's P to the goroutine that it has just woken
//	Hurry        sends that goroutine to another P instead
//	Go           starts a goroutine that the checker can see
//
// A sleeper is reachable from the thing that it waits for, and from nothing else. That is how Go's
// goroutine-leak profile can tell that it will never wake.
//
// A wake-up is lost if the sleeper misses the change and the waker misses the sleeper. Each side
// therefore writes, executes a full barrier, and only then reads what the other writes, so that at
// least one sees the other. After a read-modify-write, AfterUpdate is that barrier.
//
//	sleeper                 waker
//	announce itself         change the state
//	full barrier            full barrier
//	recheck the state       look for sleepers
//	park                    unpark them
//
// An Unpark is ordered before the return of its Park, and an Unlock before the next Lock. The race
// detector sees only the second, so that a wake-up hides no race of a user's.
package park
