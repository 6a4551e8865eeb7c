// Package percpu provides a counter that many cores can add to without sharing a
// cache line.
//
//	P0 [ 7 ]   P1 [ -2 ]   P2 [ 4 ]   Sum() = 9
//
// Use it for statistics that are updated far more often than read. If you need the
// result of each addition, or have little contention, [sync/atomic.Int64] is the
// better choice.
//
// # Differences from Linux
//
//	percpu_counter_add, percpu_counter_sum   Add, Sum
//
// The shares belong to the scheduler's Ps, not to CPUs. They are never folded into
// an approximate total, so there is no percpu_counter_read. Under the purego tag Add
// picks one of 16 shares at random, and cores do sometimes meet.
package percpu
