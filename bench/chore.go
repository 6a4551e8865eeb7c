package main

import (
	"math"
	"sync"
	"time"
)

// A chore is computation that touches no memory: so many dependent multiplications.
type chore int

// do returns a value that must reach useResult, or the work may be dropped.
func (c chore) do(x uint64) uint64 {
	for range c {
		x = x*x + 1
	}
	return x
}

//go:noinline
func useResult(uint64) {}

// choreOf returns a chore that takes about d on this machine, and is the same for
// every contender.
func choreOf(d time.Duration) chore { return chore(float64(d) / nsPerChoreStep()) }

// The fastest of several timings is the one that nothing interrupted.
var nsPerChoreStep = sync.OnceValue(func() float64 {
	const steps = 100_000
	fastest := time.Duration(math.MaxInt64)
	for range 20 {
		began := time.Now()
		useResult(chore(steps).do(0))
		fastest = min(fastest, time.Since(began))
	}
	return float64(max(fastest, 1)) / steps
})
