package scenario

import (
	"slices"

	"github.com/kernsync/kernsync/internal/build"
	"github.com/kernsync/kernsync/stress/internal/litmus"
	"github.com/kernsync/kernsync/stress/internal/torture"
)

func litmusScenarios() []torture.Scenario {
	if !build.Native {
		return nil // it has no unordered accesses
	}
	return []torture.Scenario{{
		Name:     "litmus/shapes",
		Checks:   "no built-in litmus test of two threads shows an outcome that the architecture forbids",
		TwoParty: true,
		Setup:    allowedOutcomes(litmus.Shapes),
	}}
}

// allowedOutcomes gives every other turn to the first test, which should show a reordering.
func allowedOutcomes(tests func() []*litmus.Test) torture.Setup {
	const batchesPerTurn = 8
	return func(t *torture.Trial) {
		pairs := slices.DeleteFunc(slices.Clone(tests()), func(test *litmus.Test) bool { return test.Threads() != 2 })
		t.Go(t.Workers()/2, func(w *torture.Worker) {
			for turn := 0; w.Running(); turn++ {
				test := pairs[turn%2*w.Rand.IntN(len(pairs))]
				run, batches := test.NewRun(), 0
				enough := func() bool { batches++; return batches == batchesPerTurn || w.TimeIsUp() }
				w.Together(func(*torture.Worker) { run.Play(0, enough) }, func(*torture.Worker) { run.Play(1, enough) })

				rounds, met := run.Counts()
				if test.Forbidden && met > 0 {
					w.Fatalf("forbidden outcome: that of %s, in %d of %d rounds", test.Name, met, rounds)
				}
				if test == pairs[0] {
					w.SawReordering(met > 0)
				}
				w.Did(int(rounds))
			}
		})
	}
}
