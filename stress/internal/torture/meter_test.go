package torture

import (
	"testing"
	"testing/synctest"
	"time"
)

func TestPercentileIsAtMostAQuarterTooLong(t *testing.T) {
	for wait := time.Duration(0); wait < 30*time.Minute; wait += 1 + wait/16 {
		var waits Waits
		waits[0] = 1
		waits[waitBucket(wait)]++
		if low, high := waits.Percentile(50), waits.Percentile(51); low != 0 || high < wait || high > wait+wait/4 {
			t.Fatalf("waits of 0 and %v have percentiles %v and %v", wait, low, high)
		}
	}
}

func TestWaitsFairnessAndAgesAreCounted(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		shares := make(chan int, 2)
		shares <- 100
		shares <- 300
		result := Run(t.Context(), Scenario{Setup: func(t *Trial) {
			t.Go(2, func(w *Worker) {
				for range <-shares {
					w.Acquire(func() { time.Sleep(1023) })
					w.Did(1)
				}
			})
			t.Go(2, func(w *Worker) { // takes no lock, so has no part in the fairness
				for _, age := range []int{0, 0, 0, 1, 2, 9} {
					w.SawAge(age)
					w.Did(1)
				}
			})
		}}, brief)
		if fairness, median := result.Fairness.Value(), result.Waits.Percentile(50); fairness != 0.8 || median != 1023 || result.Ages != (Ages{6, 2, 4}) {
			t.Errorf("got fairness %v, median wait %v and ages %v; want 0.8, 1.023µs and [6 2 4]", fairness, median, result.Ages)
		}
	})
}
