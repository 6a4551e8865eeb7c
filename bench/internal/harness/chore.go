package harness

import (
	"math"
	"sync"
	"time"
)

// A Chore is computation that touches no memory: so many dependent multiplications.
type Chore int

// Do returns a value that must reach UseResult, or the work may be dropped.
func (c Chore) Do(x uint64) uint64 {
	for range c {
		x = x*x + 1
	}
	return x
}

//go:noinline
func UseResult(uint64) {}

// ChoreOf returns a chore that takes about d on this machine, and is the same for
// every contender.
func ChoreOf(d time.Duration) Chore { return Chore(float64(d) / nsPerChoreStep()) }

// The fastest of several timings is the one that nothing interrupted.
var nsPerChoreStep = sync.OnceValue(func() float64 {
	const steps = 100_000
	fastest := time.Duration(math.MaxInt64)
	for range 20 {
		began := time.Now()
		UseResult(Chore(steps).Do(0))
		fastest = min(fastest, time.Since(began))
	}
	return float64(max(fastest, 1)) / steps
})
