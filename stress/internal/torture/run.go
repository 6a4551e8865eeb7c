package torture

import (
	"context"
	"math/rand/v2"
	"time"
)

// Run runs one scenario, undisturbed, until config.Duration has passed, it fails or
// is skipped, or ctx is done. Workers stuck inside a primitive are left behind.
func Run(ctx context.Context, s Scenario, config Config) Result {
	calm := conditions{copies: 1, workers: config.Workers}
	start := time.Now()
	result := newTrial(config, calm, seedsFor(s.Name, config.Seed)).run(ctx, s)
	result.Elapsed = time.Since(start)
	return result
}

func newTrial(config Config, c conditions, seeds *rand.Rand) *Trial {
	return &Trial{config: config, conditions: c, seeds: seeds}
}

func (t *Trial) run(ctx context.Context, s Scenario) Result {
	stopDisturbing := t.disturb()
	returned := make(chan struct{})
	goLabelled(s.Name, func() {
		defer close(returned)
		t.runAll(func() {
			for i := range t.conditions.copies {
				if t.conditions.pairs != nil {
					t.mu.Lock()
					t.placements = append(t.placements, &placement{pair: t.conditions.pairs[i]})
					t.mu.Unlock()
				}
				s.Setup(t)
			}
			t.runAll(t.bodies...)
		})
	})
	timeUp := time.AfterFunc(t.config.Duration, func() { t.finishing.Store(true) })
	defer timeUp.Stop()

	t.watch(ctx, s.Name, returned)
	stopDisturbing()
	if t.ops() == 0 && !t.abandoned.Load() {
		t.failf(nil, "no work: the scenario ended without completing an operation")
	}
	t.cleanUp()
	return t.result(s.Name)
}
