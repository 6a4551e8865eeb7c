package main

import (
	"testing"
	"time"
)

func TestTailLeavesOutOneWaitInAThousand(t *testing.T) {
	for _, want := range []time.Duration{1, 31, 32, 1000, time.Millisecond, time.Minute} {
		logs := newWaitLogs(2)
		for range 1997 {
			logs[0].add(0)
		}
		logs[1].add(want)
		logs[0].add(time.Hour)
		logs[1].add(time.Hour)
		if got := exceededByOneIn(1000, logs); got < want || got > want+want/bucketsPerOctave {
			t.Errorf("the tail is %v, want %v or a bucket more", got, want)
		}
	}
}

func TestEveryTurnIsAsLikelyToBeTimed(t *testing.T) {
	logs := newWaitLogs(turnsPerTiming)
	for turn := 1; turn <= 2*turnsPerTiming; turn++ {
		timed := 0
		for _, l := range logs {
			l.asking()
			l.granted()
			for _, n := range l.counts {
				timed += int(n)
			}
		}
		if timed != turn {
			t.Fatalf("%d goroutines timed %d waits in %d turns each, want %d", len(logs), timed, turn, turn)
		}
	}
}
