package harness

import (
	"testing"
	"time"
)

func TestTailLeavesOutOneWaitInAThousand(t *testing.T) {
	for _, want := range []time.Duration{1, 31, 32, 1000, time.Millisecond, time.Minute} {
		logs := NewWaitLogs(2)
		for range 1997 {
			logs[0].Add(0)
		}
		logs[1].Add(want)
		logs[0].Add(time.Hour)
		logs[1].Add(time.Hour)
		if got := ExceededByOneIn(1000, logs); got < want || got > want+want/bucketsPerOctave {
			t.Errorf("the tail is %v, want %v or a bucket more", got, want)
		}
	}
}

func TestEveryTurnIsAsLikelyToBeTimed(t *testing.T) {
	logs := NewWaitLogs(TurnsPerTiming)
	for turn := 1; turn <= 2*TurnsPerTiming; turn++ {
		timed := 0
		for _, l := range logs {
			l.Asking()
			l.Granted()
			for _, n := range l.counts {
				timed += int(n)
			}
		}
		if timed != turn {
			t.Fatalf("%d goroutines timed %d waits in %d turns each, want %d", len(logs), timed, turn, turn)
		}
	}
}
