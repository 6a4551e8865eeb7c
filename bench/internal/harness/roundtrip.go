package harness

import (
	"runtime"
	"sync/atomic"
	"time"
)

// RoundTrip names the time a cache line takes to reach another core and come
// back. Goals may use it like a peer, with TimePerOp. It is sampled in every
// round, because a hypervisor moves virtual cores nearer and further at will.
const RoundTrip = "core-to-core round trip"

// No two cores are this far apart. A longer trip waited for the operating system
// to switch threads, so the run did not have two cores to itself.
const LongestTrueRoundTrip = 5 * time.Microsecond

// ProbeRoundTrip bounces a counter between two goroutines. It takes the median
// of short rallies, which leaves out those that the scheduler interrupted.
func ProbeRoundTrip(t *Trial) error {
	const tripsPerRally = 32
	const gameOver = -1
	ball := Isolated[atomic.Int64]() // odd on the way out, even on the way back
	var tripTimes []float64

	serve := func() (trips int) {
		defer ball.Store(gameOver)
		for ; t.Wants(trips); trips += tripsPerRally {
			began := time.Now()
			for trip := range tripsPerRally {
				served := 2*int64(trips+trip) + 1
				ball.Store(served)
				AwaitChange(ball, served)
			}
			tripTimes = append(tripTimes, float64(time.Since(began))/tripsPerRally)
		}
		return trips
	}
	answer := func() int {
		for got := AwaitChange(ball, 0); got != gameOver; got = AwaitChange(ball, got+1) {
			ball.Store(got + 1)
		}
		return 0
	}
	t.Run(serve, answer)
	trip := Median(tripTimes)
	t.Record(TimePerOp, trip)
	t.Record(Rate, 1e3/trip)
	return nil
}

// AwaitChange does not relax between looks, which would lengthen the trip.
func AwaitChange(word *atomic.Int64, old int64) int64 {
	const looksPerYield = 1 << 14
	for {
		for range looksPerYield {
			if now := word.Load(); now != old {
				return now
			}
		}
		runtime.Gosched()
	}
}
