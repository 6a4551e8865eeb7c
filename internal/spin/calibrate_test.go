package spin

import (
	"testing"
	"testing/synctest"
	"time"
)

func TestMeasureFindsThePauseOfAnyCPU(t *testing.T) {
	const clockCost = 40 * time.Nanosecond
	for _, picos := range []int{250, 1000, 12_000, 45_000} {
		timings := 0
		got := measure(func(rounds int) time.Duration {
			elapsed := clockCost + time.Duration(rounds*picos/1000)
			if timings++; timings%3 == 0 {
				elapsed += time.Millisecond // an interruption
			}
			return elapsed
		})
		if int(got) < picos || int(got) > picos+picos/20 {
			t.Errorf("a pause of %d ps was measured as %d", picos, got)
		}
	}
}

func TestMeasureEndsIfTheClockStandsStill(t *testing.T) {
	if got := measure(func(int) time.Duration { return 0 }); got != assumedPicos {
		t.Errorf("measured %d ps, want the assumed %d", got, assumedPicos)
	}
}

func setPause(t *testing.T, picos int32) {
	was := picosPerPause.load()
	t.Cleanup(func() { picosPerPause.store(was) })
	picosPerPause.store(picos)
}

func TestRoundsFollowThePause(t *testing.T) {
	for picos, want := range map[int32]int{250: 4000, 40_000: 25} {
		setPause(t, picos)
		if got := roundsIn(time.Microsecond); got != want {
			t.Errorf("a microsecond is %d pauses of %d ps, want %d", got, picos, want)
		}
	}
}

func TestOnlyARealClockCalibrates(t *testing.T) {
	setPause(t, 0)
	synctest.Test(t, func(t *testing.T) {
		if roundsIn(Step); !InBubble() || picosPerPause.load() != 0 {
			t.Error("a bubble went unnoticed, or its clock was believed")
		}
	})
	if roundsIn(Step); InBubble() || picosPerPause.load() == 0 {
		t.Error("the first spin outside a bubble did not calibrate")
	}
}
