package spin

import (
	"math"
	"time"
)

// picosPerPause is 0 until it has been measured.
var picosPerPause hint

// assumedPicos is for want of a clock. It is the longest pause known, so no spin comes out too long.
const assumedPicos = 50_000

func roundsIn(d time.Duration) int {
	picos := picosPerPause.load()
	if picos == 0 {
		picos = calibrate()
	}
	return int((1000*d.Nanoseconds() + int64(picos)/2) / int64(picos))
}

func calibrate() int32 {
	if InBubble() {
		return assumedPicos
	}
	picos := measure(func(rounds int) time.Duration {
		began := time.Now()
		pauses(rounds)
		return time.Since(began)
	})
	picosPerPause.store(picos)
	return picos
}

// measure returns the picoseconds in one round. It believes the shortest of a few timings, as the one
// that nothing interrupted, and only timings that are long beside the cost of reading the clock.
func measure(timeOf func(rounds int) time.Duration) int32 {
	const timings, longEnough, mostRounds = 4, 2 * time.Microsecond, 1 << 22
	for rounds := 64; rounds <= mostRounds; rounds *= 2 {
		shortest := time.Duration(math.MaxInt64)
		for range timings {
			shortest = min(shortest, timeOf(rounds))
		}
		if shortest >= longEnough {
			return int32(min(max(1000*shortest.Nanoseconds()/int64(rounds), 1), math.MaxInt32))
		}
	}
	return assumedPicos
}

// InBubble reports whether the caller may be in a testing/synctest bubble, where time stands still
// for a goroutine that runs. A bubble's clock starts in 2000 and has no monotonic reading.
func InBubble() bool {
	now := time.Now()
	return now == now.Round(0)
}
