// Package queue provides queues for several producers or consumers. The first four have
// the methods of kfifo.Chan, so that changing shape means changing a constructor.
//
//	            senders   receivers   bounded   progress
//	MPMC        many      many        yes       blocking
//	MPSC        many      one         no        sends never wait for room
//	SPMC        one       many        no        the same
//	Broadcast   many      each gets   yes       blocking
//	                      every item
//	Linked      many      many        no        lock-free; never waits; allocates for each item
//	Stack       many      many        no        the same, last in first out
//
// For one sender and one receiver kfifo.Chan is faster. A channel is the better choice if you
// need select, or if the queue is not where your time goes.
//
// # The rules that the first four share
//
// A call that has to wait spins briefly and then sleeps. Its context matters only then, and a
// call that the context ends has moved nothing that it does not report. No item waits while a
// receiver sleeps, and no room while a sender does.
//
// Close may come from anyone at any time. Every send that succeeds is received before
// ErrClosed, and no send that fails is. As with a channel, a send is ordered before the receipt
// of its item, and Close before any ErrClosed. A received item is not kept alive by the queue;
// in a Broadcast, that is once every subscriber has received it.
//
// A call that catches up with the other side, even a Try call, stays away for a microsecond, or
// up to about ten in a stream of millions a second, so as not to take its cache lines. For the same
// reason one that loses a race pauses for a few microseconds before it tries again.
//
// # Claim, then fill
//
//	        head                  tail
//	         v                     v
//	[ free ][ item ][ .... ][ item ][ free ]
//	                   ^ claimed, not yet filled
//
// A sender first claims a slot and then fills it. If it is descheduled in between, other
// senders carry on, but no receiver can get past that slot. A receiver that reaches it yields
// until it is filled, even in TryRecv, since ErrEmpty would be false. That is why these queues
// are not lock-free, though they take a lock only to sleep or wake, and Broadcast to free slots
// or change its subscribers.
//
// The kernel has no counterpart to them, except that Stack is much like its llist.
package queue
