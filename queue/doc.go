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
// For one sender and one receiver kfifo.Chan is faster. A channel is the better choice for
// capacities 0 and 1, or if the queue is not where your time goes.
//
// # The rules that the first four share
//
// A context matters only to a call that has to wait, and a call that it ends has moved nothing
// that it does not report. As on a channel, senders and receivers that sleep are served in order
// of arrival, and no newcomer gets ahead of them, not even a Try call. No item waits while a
// receiver sleeps, and no room while a sender does.
//
// Close may come from anyone at any time. Every send that succeeds is received before
// ErrClosed, and no send that fails is. As with a channel, a send is ordered before the receipt
// of its item, and Close before any ErrClosed. A received item is not kept alive by the queue;
// in a Broadcast, that is once every subscriber has received it.
//
// A queue stands in a select through Readable and, if it is bounded, Writable; see [MPMC.Readable].
// A select holds no place in the order of arrival: calls that sleep are served first, and all who
// select are woken for what is left.
//
// A call spins before it sleeps only if the other side has had to sleep too and its own P has
// nothing else to run, and then for up to 10 µs. On any number of cores at most four calls on
// each side do so: the queue counts them. One that loses a race or runs into the other side, even
// a Try call, pauses for a microsecond, so as not to take the winner's cache lines.
//
// # Claim, then fill
//
//	        head                  tail
//	         v                     v
//	[ free ][ item ][ .... ][ item ][ free ]
//	                   ^ claimed, not yet filled
//
// A sender first claims a slot and then fills it. If it is descheduled in between, other
// senders carry on, but no receiver can get past that slot. A receiver that reaches it sleeps
// until it is filled or its context is done; so does TryRecv, since ErrEmpty would be false.
// That is why these queues are not lock-free, though they take a lock only to sleep or wake, and
// Broadcast to free slots or change its subscribers.
//
// The kernel has no counterpart to them, except that Stack is much like its llist.
package queue
