// Package percpu provides a counter and a reader-writer lock that many cores can use
// without sharing a cache line.
//
//	P0 [ 7 ]   P1 [ -2 ]   P2 [ 4 ]   Sum() = 9
//
// Use [Counter] for statistics that are updated far more often than read. If you need the
// result of each addition, or have little contention, [sync/atomic.Int64] is the
// better choice.
//
// [RWMutex] takes the place of a [sync.RWMutex] that is mostly read. It starts as an ordinary
// lock. Once readers on different Ps have kept meeting with no write in between, each is counted
// in a share of its own P, until the next writer gathers the shares and waits for their total.
// While writes are frequent it stays ordinary.
//
// # Differences from Linux
//
//	percpu_counter_add, percpu_counter_sum   Counter.Add, Sum
//	percpu_down_read, percpu_up_read         RWMutex.RLock, RUnlock
//	percpu_down_write, percpu_up_write       RWMutex.Lock, Unlock
//
// The shares belong to the scheduler's Ps, not to CPUs. A Counter's are never folded into
// an approximate total, so there is no percpu_counter_read. An RWMutex's readers use a locked
// instruction on their share, so that a writer needs no grace period. Under the purego tag a
// share is picked at random, and cores do sometimes meet.
package percpu
