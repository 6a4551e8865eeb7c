package torture

import (
	"context"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

var (
	// brief gives each worker little more than its first turn.
	brief = Config{Duration: time.Nanosecond, Stall: time.Minute, Workers: 3}
	// endless relies on a failure or an interrupt to end the run.
	endless = Config{Duration: time.Hour, Stall: time.Minute, Workers: 3}
)

func scenarioOf(name string, bodies ...func(*Worker)) Scenario {
	return Scenario{Name: name, Setup: func(t *Trial) {
		for _, body := range bodies {
			t.Go(1, body)
		}
	}}
}

func busy(w *Worker) {
	for w.Running() {
		w.Did(1)
	}
}

func awaitForever(w *Worker) { w.Await(func() bool { return false }) }

func explode(*Worker) { panic("boom") }

// run interrupts a scenario that outlives any reasonable test.
func run(t *testing.T, s Scenario, config Config) Result {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	result := Run(ctx, s, config)
	if ctx.Err() != nil {
		t.Fatalf("%s did not end by itself", s.Name)
	}
	return result
}

func wantOneViolation(t *testing.T, result Result, mentions ...string) {
	t.Helper()
	if result.Violations != 1 {
		t.Fatalf("got %d violations, want 1: %q", result.Violations, result.Details)
	}
	for _, mention := range mentions {
		if !strings.Contains(result.Details[0], mention) {
			t.Errorf("violation does not mention %q:\n%s", mention, result.Details[0])
		}
	}
}

func TestEveryWorkerTakesATurnAndIsCounted(t *testing.T) {
	turn := func(w *Worker) {
		if w.Running() {
			w.Together(func(w *Worker) { w.Did(1) }, func(w *Worker) { w.Did(10) })
		}
	}
	result := run(t, Scenario{Setup: func(t *Trial) {
		t.Go(t.Workers(), turn)
		t.Go(0, turn)
	}}, brief)
	if result.Failed() || result.Ops != 44 {
		t.Errorf("got %+v, want a pass with 44 operations", result)
	}
}

func TestViolationStopsEveryWorker(t *testing.T) {
	var carriedOn atomic.Bool
	result := run(t, scenarioOf("violation", busy, func(w *Worker) {
		w.Together(awaitForever, func(w *Worker) {
			w.Fatalf("saw %d, want %d", 1, 2)
			carriedOn.Store(true)
		})
		carriedOn.Store(true)
	}), endless)
	wantOneViolation(t, result, "saw 1, want 2")
	if carriedOn.Load() {
		t.Error("a worker carried on after the violation")
	}
}

func TestPanicIsAFailure(t *testing.T) {
	for _, s := range []Scenario{
		scenarioOf("worker", busy, explode),
		scenarioOf("role", func(w *Worker) { w.Together(explode, awaitForever) }),
		{Name: "setup", Setup: func(*Trial) { explode(nil) }},
	} {
		t.Run(s.Name, func(t *testing.T) {
			wantOneViolation(t, run(t, s, endless), "panic: boom", "torture.explode")
		})
	}
}

func TestNoWorkIsAFailure(t *testing.T) {
	wantOneViolation(t, run(t, scenarioOf("idle", func(*Worker) {}), brief), "no work")
}

func refused(w *Worker) { w.Skipf("no %s here", "widget") }

func TestSkipStopsEveryWorkerAndIsNoFailure(t *testing.T) {
	if result := run(t, scenarioOf("refused", awaitForever, refused), endless); result.Failed() || result.Skipped != "no widget here" {
		t.Errorf("got violations %q and skip %q, want only the skip", result.Details, result.Skipped)
	}
}

func TestSkipHidesNoViolation(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		result := run(t, scenarioOf("both", refused, func(w *Worker) {
			time.Sleep(watchTick)
			w.Fatalf("saw 2")
		}), endless)
		if wantOneViolation(t, result, "saw 2"); result.Skipped != "" {
			t.Errorf("a failed scenario is also skipped: %s", result.Skipped)
		}
	})
}

func TestCleanupDrawsNoViolationFromASlowWorker(t *testing.T) {
	removed, noticed := make(chan struct{}), make(chan struct{})
	result := run(t, Scenario{Setup: func(t *Trial) {
		t.Cleanup(func() { close(removed); <-noticed })
		t.Go(1, refused)
		t.Go(1, func(w *Worker) {
			defer close(noticed)
			<-removed
			w.Fatalf("my file has gone")
		})
	}}, endless)
	if result.Failed() {
		t.Errorf("violations: %q", result.Details)
	}
}

func blockUntil(released <-chan struct{}) { <-released }

func TestHangIsAFailureWithItsOwnStacks(t *testing.T) {
	config := brief
	config.Stall = 100 * time.Millisecond
	blocked := scenarioOf("blocked", busy, func(*Worker) { blockUntil(t.Context().Done()) })
	wantOneViolation(t, run(t, blocked, config), "hang", "torture.blockUntil")

	config.Duration = time.Hour
	result := run(t, scenarioOf("polling", awaitForever), config)
	wantOneViolation(t, result, "hang", "torture.awaitForever")
	if strings.Contains(result.Details[0], "blockUntil") {
		t.Errorf("the stacks include an earlier scenario's:\n%s", result.Details[0])
	}
}

func TestCleanupsRunInReverseThoughAWorkerIsStuck(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	var (
		order []int
		ended *Trial
	)
	result := Run(ctx, Scenario{Setup: func(trial *Trial) {
		ended = trial
		trial.Cleanup(func() { order = append(order, 2) })
		trial.Go(1, func(*Worker) {
			trial.Cleanup(func() { order = append(order, 1) })
			interrupt()
			blockUntil(t.Context().Done())
		})
	}}, endless)
	ended.Cleanup(func() { order = append(order, 3) })
	if result.Failed() || !slices.Equal(order, []int{1, 2, 3}) {
		t.Errorf("got violations %q and cleanups %v, want none and [1 2 3]", result.Details, order)
	}
}

func TestSeedDecidesEachWorkersChoices(t *testing.T) {
	draw := func(seed uint64) (drawn [2]uint64) {
		config := brief
		config.Seed = seed
		run(t, scenarioOf("draw",
			func(w *Worker) { drawn[0] = w.Rand.Uint64() },
			func(w *Worker) { drawn[1] = w.Rand.Uint64() },
		), config)
		return drawn
	}
	if first, again, other := draw(1), draw(1), draw(2); first != again || first == other || first[0] == first[1] {
		t.Errorf("seed 1 drew %v, then %v; seed 2 drew %v", first, again, other)
	}
}
