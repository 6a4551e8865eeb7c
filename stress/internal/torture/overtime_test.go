package torture

import (
	"testing"
	"testing/synctest"
	"time"
)

func TestSlowTurnIsCutOffWithoutAViolation(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		slow := scenarioOf("slow", func(w *Worker) {
			for range 1000 {
				time.Sleep(50 * time.Millisecond)
				w.Did(1)
				w.Await(func() bool { return true })
			}
		})
		got := Run(t.Context(), slow, Config{Duration: time.Second, Stall: time.Hour, Workers: 1})
		if got.Failed() || got.Elapsed > time.Second+2*overtime {
			t.Errorf("a slice of 1s took %v, with %q", got.Elapsed, got.Details)
		}
	})
}

func TestRatesStayFewAndLoseNoWork(t *testing.T) {
	const slices = 10_000
	var rates Rates
	for i := range slices {
		rates.add(time.Duration(i)*time.Second, time.Second, 3)
	}
	var ops uint64
	for _, r := range rates.Points {
		if ops += r.Ops; r.PerSecond() != 3 {
			t.Fatalf("a rate of %v, want 3", r.PerSecond())
		}
	}
	if n := len(rates.Points); ops != 3*slices || n > maxRates || n < maxRates/2 {
		t.Errorf("%d points hold %d operations", n, ops)
	}
}

func TestCutOffHidesNoStuckWorker(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		never := make(chan struct{})
		defer close(never)
		s := Scenario{Name: "stuck", Setup: func(t *Trial) {
			t.Go(1, func(*Worker) { <-never })
			t.Go(1, func(w *Worker) {
				for {
					time.Sleep(50 * time.Millisecond)
					w.Did(1)
					w.Await(func() bool { return true })
				}
			})
		}}
		if got := Run(t.Context(), s, Config{Duration: time.Second, Stall: time.Minute, Workers: 1}); !got.Hung {
			t.Errorf("no hang is reported, after %v: %q", got.Elapsed, got.Details)
		}
	})
}
