package main

import (
	"math/bits"
	"time"
)

// rareWait is the time in Lock that one acquisition in a thousand exceeds.
const rareWait metric = "p99.9 wait ns"

// Timing every acquisition would cost more than the lock. The interval is prime so
// that it keeps step with nothing in a lock or the scheduler.
const turnsPerTiming = 61

// A waitLog is one goroutine's histogram of waits.
type waitLog struct {
	untilTiming int
	began       time.Duration
	longest     time.Duration
	counts      [64 * bucketsPerOctave]uint32
}

const (
	octaveBits       = 4 // so a bucket is at most 6 % wide
	bucketsPerOctave = 1 << octaveBits
)

// newWaitLogs staggers the logs, so that a goroutine's first turn, which may be its
// only one, is no likelier to be timed than any other.
func newWaitLogs(goroutines int) []*waitLog {
	logs := make([]*waitLog, goroutines)
	for i := range logs {
		logs[i] = isolated[waitLog]()
		logs[i].untilTiming = 1 + i%turnsPerTiming
	}
	return logs
}

// asking and granted go on either side of a Lock.
func (l *waitLog) asking() {
	if l.untilTiming--; l.untilTiming == 0 {
		l.start()
	}
}

func (l *waitLog) granted() {
	if l.untilTiming == 0 {
		l.stop()
	}
}

var waitEpoch = time.Now() // time.Since reads one clock, where time.Now reads two

//go:noinline
func (l *waitLog) start() { l.began = time.Since(waitEpoch) }

//go:noinline
func (l *waitLog) stop() {
	l.add(time.Since(waitEpoch) - l.began)
	l.untilTiming = turnsPerTiming
}

func (l *waitLog) add(wait time.Duration) {
	l.longest = max(l.longest, wait)
	shift := max(bits.Len64(uint64(wait))-octaveBits-1, 0)
	l.counts[shift*bucketsPerOctave+int(wait>>shift)]++
}

// longestIn returns the longest wait that add puts in a bucket.
func longestIn(bucket int) time.Duration {
	shift := max(bucket/bucketsPerOctave-1, 0)
	return time.Duration(bucket-shift*bucketsPerOctave+1)<<shift - 1
}

func longestOf(logs []*waitLog) (longest time.Duration) {
	for _, l := range logs {
		longest = max(longest, l.longest)
	}
	return longest
}

// exceededByOneIn returns a percentile of the logs taken together: for n = 100, the 99th.
func exceededByOneIn(n int, logs []*waitLog) time.Duration {
	counts := make([]int, len(waitLog{}.counts))
	for _, l := range logs {
		for bucket, n := range l.counts {
			counts[bucket] += int(n)
		}
	}
	longer := sum(counts) / n
	for bucket := len(counts) - 1; bucket > 0; bucket-- {
		if longer -= counts[bucket]; longer < 0 {
			return longestIn(bucket)
		}
	}
	return 0
}
