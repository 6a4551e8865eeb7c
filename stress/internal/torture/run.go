package torture

import (
	"context"
	"iter"
	"time"
)

// RunAll runs the scenarios in turn, sharing config.Duration among them, and
// yields each result. Once ctx is done it starts no more.
func RunAll(ctx context.Context, scenarios []Scenario, config Config) iter.Seq[Result] {
	return func(yield func(Result) bool) {
		share := config
		share.Duration /= time.Duration(max(len(scenarios), 1))
		for _, s := range scenarios {
			if ctx.Err() != nil || !yield(Run(ctx, s, share)) {
				return
			}
		}
	}
}

// Run runs one scenario until config.Duration has passed, it fails or ctx is
// done. Workers that are stuck inside a primitive are left behind.
func Run(ctx context.Context, s Scenario, config Config) Result {
	t := newTrial(s.Name, config)
	start := time.Now()
	returned := make(chan struct{})
	goLabelled(s.Name, func() {
		defer close(returned)
		t.runAll(func() {
			s.Setup(t)
			t.runAll(t.bodies...)
		})
	})
	timeUp := time.AfterFunc(config.Duration, func() { t.finishing.Store(true) })
	defer timeUp.Stop()

	t.watch(ctx, s.Name, returned)
	if t.ops() == 0 && !t.abandoned.Load() {
		t.failf("no work: the scenario ended without completing an operation")
	}

	result := Result{Name: s.Name, Ops: t.ops(), Elapsed: time.Since(start)}
	result.Violations, result.Details = t.failures()
	return result
}
