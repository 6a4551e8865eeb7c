// Package queued holds the algorithms of spinlock.Mutex and spinlock.RWMutex, whose package doc gives
// their policy. percpu.RWMutex is built on the second too.
//
// The locks here know nothing of the race detector: their callers hide them from it, and declare
// the order that they promise. A done channel may be nil, and ends a wait when it is closed.
package queued
