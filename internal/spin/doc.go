// Package spin is the one place in the module that burns time while it waits. Package park
// is for sleeping afterwards.
//
// There are three ways to pause:
//
//	Until     for another goroutine's step, looking often
//	Backoff   after losing a race, so that the winner gets some use of the cache line
//	For       without looking, while items gather or a lock's holder runs undisturbed
//
// All take a time, since one pause instruction lasts from under 1 ns to over 40 ns. The first
// of them to be called measures it. The instruction is PAUSE on amd64 and ISB on arm64.
//
// A spin pays only if the awaited goroutine is running, and if this P has nothing better to do.
// The other parts decide whether to pause at all:
//
//	Possible   another goroutine can run meanwhile; if not, every pause returns at once
//	Free       the scheduler also has nothing else for this P
//	ForTurn    the rule for a lock that is granted in order: only the next in line spins
//	Pacer      the rule for one side of a queue
//	InBubble   the clock is testing/synctest's, and cannot calibrate
package spin
