package torture

import (
	"context"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// plodding takes so long over a turn that every slice overruns.
func plodding(w *Worker) {
	for w.Running() {
		time.Sleep(30 * time.Millisecond)
		w.Did(1)
	}
}

// inFakeTime runs test without disturbances, which cost real time.
func inFakeTime(t *testing.T, test func(*testing.T)) {
	usual := disturbances
	defer func() { disturbances = usual }()
	disturbances = nil
	synctest.Test(t, test)
}

func TestCycleTakesTurnsAndEndsOnTime(t *testing.T) {
	inFakeTime(t, func(t *testing.T) {
		var order strings.Builder
		var scenarios []Scenario
		for _, name := range []string{"a", "b", "c"} {
			scenarios = append(scenarios, Scenario{Name: name, Setup: func(t *Trial) {
				order.WriteString(name)
				t.Go(1, plodding)
			}})
		}
		start := time.Now()
		summary := NewCycle(scenarios, Config{Duration: 10 * time.Second, Stall: time.Second, Workers: 1}).Run(t.Context())
		if took := time.Since(start); took < 10*time.Second || took > 10030*time.Millisecond || took != summary.Elapsed {
			t.Errorf("took %v and reported %v, want 10s and at most one turn", took, summary.Elapsed)
		}
		if want := strings.Repeat("abc", 6) + "ab"; order.String() != want || !summary.Passed() {
			t.Errorf("ran %s with failures %v, want %s with none", order.String(), summary.Failures(), want)
		}
	})
}

func TestHangRobsNoOtherScenarioAndShowsAsALeak(t *testing.T) {
	inFakeTime(t, func(t *testing.T) {
		const stuck = 50
		scenarios := []Scenario{scenarioOf("sound", plodding), {Name: "stuck", Setup: func(trial *Trial) {
			trial.Go(stuck, func(*Worker) { blockUntil(t.Context().Done()) })
		}}}
		cycle := NewCycle(scenarios, Config{Duration: 3 * time.Second, Stall: 5 * time.Second, Workers: 1})
		summary := cycle.Run(t.Context())
		wantOneViolation(t, summary.Results[1], "hang")
		if sound := summary.Results[0]; sound.Failed() || sound.Elapsed < 2500*time.Millisecond {
			t.Errorf("the sound scenario ran for %v with violations %q, want 2.5s and none", sound.Elapsed, sound.Details)
		}
		if g := summary.Goroutines; g.Last < g.First+stuck/2 {
			t.Errorf("goroutines were %+v, want about %d more at the end", g, stuck)
		}
		if p := cycle.Progress(); p.Violations != 1 || p.Left != 0 || p.Scenario != "sound" || p.Rate == 0 {
			t.Errorf("progress is %+v, want one violation, no time left and the sound scenario's rate", p)
		}
	})
}

func TestSkippedScenarioLeavesItsTimeToTheOthers(t *testing.T) {
	inFakeTime(t, func(t *testing.T) {
		config := Config{Duration: 3 * time.Second, Stall: time.Second, Workers: 1}
		tries := 0
		skipped := scenarioOf("skipped", func(w *Worker) { tries++; refused(w) })
		summary := NewCycle([]Scenario{skipped, scenarioOf("sound", plodding)}, config).Run(t.Context())
		if sound := summary.Results[1]; tries != 1 || sound.Elapsed < config.Duration || !summary.Passed() {
			t.Errorf("got %d tries, %v for the other and passed %v; want 1, 3s and true", tries, sound.Elapsed, summary.Passed())
		}
		if alone := NewCycle([]Scenario{skipped}, config).Run(t.Context()); alone.Slices != 1 || alone.Passed() {
			t.Errorf("alone it got %d slices and passed %v, want 1 and false", alone.Slices, alone.Passed())
		}
	})
}

func TestInterruptIsNoFailureAndStartsNothingMore(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	summary := NewCycle([]Scenario{
		scenarioOf("first", awaitForever, func(*Worker) { interrupt() }),
		scenarioOf("second", explode),
	}, endless).Run(ctx)
	if len(summary.Results) != 1 || len(summary.Failures()) > 0 || !summary.Interrupted {
		t.Errorf("got %+v, want the first scenario alone, interrupted with no violation", summary)
	}
}

func TestClockLeavesOutAStop(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var c clock
		for _, gap := range []time.Duration{0, time.Second, time.Hour, time.Second} {
			time.Sleep(gap)
			c.read()
		}
		if ran, stopped := c.read(); ran != 2*time.Second || stopped != time.Hour {
			t.Errorf("ran %v and stopped %v, want 2s and 1h", ran, stopped)
		}
	})
}

func TestSeedDecidesTheConditionsAndDrawsThemAll(t *testing.T) {
	draw := func(seed uint64) (drawn []string) {
		for r := seedsFor("any", seed); len(drawn) < 200; {
			drawn = append(drawn, drawConditions(r, 128, true).String())
		}
		return drawn
	}
	if !slices.Equal(draw(1), draw(1)) || slices.Equal(draw(1), draw(2)) {
		t.Error("the conditions do not follow from the seed")
	}
	wanted := []string{"128 workers", "1024 workers", "64 copies of 2 workers", "16 copies of 8 workers"}
	for _, d := range disturbances {
		wanted = append(wanted, d.name)
	}
	for _, want := range wanted {
		if !strings.Contains(strings.Join(draw(1), "\n"), want) {
			t.Errorf("no slice of 200 had %s", want)
		}
	}
}

func TestEachCopyIsSetUpWithItsShareOfTheWorkers(t *testing.T) {
	s := Scenario{Setup: func(t *Trial) { t.Go(t.Workers(), func(w *Worker) { w.Did(1) }) }}
	if got := newTrial(brief, conditions{copies: 5, workers: 2}, seedsFor("", 1)).run(t.Context(), s).Ops; got != 10 {
		t.Errorf("5 copies of 2 workers did %d operations, want 10", got)
	}
}
