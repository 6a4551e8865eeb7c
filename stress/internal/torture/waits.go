package torture

import (
	"math"
	"math/bits"
	"time"
)

// Waits is a histogram of durations, with four buckets to each doubling of the
// nanoseconds. It reaches past half an hour.
type Waits [160]uint64

func waitBucket(wait time.Duration) int {
	ns := uint64(max(wait, 0))
	shift := max(bits.Len64(ns)-3, 0) // keeps the top three bits
	return min(4*shift+int(ns>>shift), len(Waits{})-1)
}

// longestIn is the inverse of waitBucket.
func longestIn(bucket int) time.Duration {
	shift := max(bucket/4-1, 0)
	return time.Duration(bucket-4*shift+1)<<shift - 1
}

// Count returns how many waits were timed.
func (w *Waits) Count() (total uint64) {
	for _, n := range w {
		total += n
	}
	return total
}

// Percentile returns a time that p percent of the waits did not exceed. It is at
// most a quarter too long.
func (w *Waits) Percentile(p float64) time.Duration {
	rank := uint64(math.Ceil(float64(w.Count()) * p / 100))
	bucket := 0
	for seen := w[0]; seen < rank && bucket < len(w)-1; seen += w[bucket] {
		bucket++
	}
	return longestIn(bucket)
}
