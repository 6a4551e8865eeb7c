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
// of them to be called measures it. All return at once unless [Possible].
//
// A spin pays only if the awaited goroutine is running, and if this P has nothing better to do.
// [Free] asks the scheduler for its guess at both.
package spin
