package harness

import (
	"math/bits"
	"time"
)

// RareWait is the time in Lock that one acquisition in a thousand exceeds.
const RareWait Metric = "p99.9 wait ns"

// Timing every acquisition would cost more than the lock. The interval is prime so
// that it keeps step with nothing in a lock or the scheduler.
const TurnsPerTiming = 61

// A WaitLog is one goroutine's histogram of waits.
type WaitLog struct {
	untilTiming int
	began       time.Duration
	longest     time.Duration
	counts      [64 * bucketsPerOctave]uint32
}

const (
	octaveBits       = 4 // so a bucket is at most 6 % wide
	bucketsPerOctave = 1 << octaveBits
)

// NewWaitLogs staggers the logs, so that a goroutine's first turn, which may be its
// only one, is no likelier to be timed than any other.
func NewWaitLogs(goroutines int) []*WaitLog {
	logs := make([]*WaitLog, goroutines)
	for i := range logs {
		logs[i] = Isolated[WaitLog]()
		logs[i].untilTiming = 1 + i%TurnsPerTiming
	}
	return logs
}

// Asking and granted go on either side of a Lock.
func (l *WaitLog) Asking() {
	if l.untilTiming--; l.untilTiming == 0 {
		l.Start()
	}
}

func (l *WaitLog) Granted() {
	if l.untilTiming == 0 {
		l.Stop()
	}
}

var WaitEpoch = time.Now() // time.Since reads one clock, where time.Now reads two

//go:noinline
func (l *WaitLog) Start() { l.began = time.Since(WaitEpoch) }

//go:noinline
func (l *WaitLog) Stop() {
	l.Add(time.Since(WaitEpoch) - l.began)
	l.untilTiming = TurnsPerTiming
}

func (l *WaitLog) Add(wait time.Duration) {
	l.longest = max(l.longest, wait)
	shift := max(bits.Len64(uint64(wait))-octaveBits-1, 0)
	l.counts[shift*bucketsPerOctave+int(wait>>shift)]++
}

// longestIn returns the longest wait that add puts in a bucket.
func longestIn(bucket int) time.Duration {
	shift := max(bucket/bucketsPerOctave-1, 0)
	return time.Duration(bucket-shift*bucketsPerOctave+1)<<shift - 1
}

func LongestOf(logs []*WaitLog) (longest time.Duration) {
	for _, l := range logs {
		longest = max(longest, l.longest)
	}
	return longest
}

// ExceededByOneIn returns a percentile of the logs taken together: for n = 100, the 99th.
func ExceededByOneIn(n int, logs []*WaitLog) time.Duration {
	counts := make([]int, len(WaitLog{}.counts))
	for _, l := range logs {
		for bucket, n := range l.counts {
			counts[bucket] += int(n)
		}
	}
	longer := Sum(counts) / n
	for bucket := len(counts) - 1; bucket > 0; bucket-- {
		if longer -= counts[bucket]; longer < 0 {
			return longestIn(bucket)
		}
	}
	return 0
}
