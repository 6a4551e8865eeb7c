package scenario

import (
	"context"
	"os"
	"regexp"
	"runtime/pprof"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/kernsync/kernsync/stress/internal/torture"
)

// patience bounds the wait for something that normally takes milliseconds.
const patience = 30 * time.Second

func TestRealPrimitivesPass(t *testing.T) {
	config := torture.Config{Duration: 20 * time.Millisecond, Stall: patience, Seed: 1}
	if testing.Short() {
		config.Duration = 2 * time.Millisecond
	}
	for _, s := range All() {
		t.Run(s.Name, func(t *testing.T) {
			for _, config.Workers = range []int{1, 9} {
				if result := torture.Run(t.Context(), s, config); result.Failed() {
					t.Errorf("with %d workers: %s", config.Workers, strings.Join(result.Details, "\n"))
				} else if result.Skipped != "" {
					t.Skip(result.Skipped)
				}
			}
		})
	}
}

// On a busy host a slice has time for one turn, and that must count as work.
func TestOneTurnIsWork(t *testing.T) {
	seeds := uint64(5)
	if testing.Short() {
		seeds = 1
	}
	for _, s := range All() {
		for seed := range seeds {
			config := torture.Config{Duration: time.Nanosecond, Stall: patience, Workers: 1, Seed: seed}
			if result := torture.Run(t.Context(), s, config); result.Failed() {
				t.Errorf("%s with seed %d: %q", s.Name, seed, result.Details)
			}
		}
	}
}

func TestBrokenPrimitivesAreCaught(t *testing.T) {
	for _, f := range Faults() {
		t.Run(f.Scenario+"/"+f.Flaw, func(t *testing.T) {
			switch found := f.Hunt(t.Context(), patience); found.Outcome {
			case torture.Skipped:
				t.Skip(found.Skipped)
			case torture.Missed:
				t.Errorf("after %d operations: %s", found.Ops, found.Reason)
			}
		})
	}
}

func TestEveryScenarioIsNamedDocumentedAndGivenAFault(t *testing.T) {
	manual, err := os.ReadFile("../../../docs/stress.md")
	if err != nil {
		t.Fatal(err)
	}
	wellFormed := regexp.MustCompile(`^[a-z]+/[a-z0-9-]+$`)
	seen := make(map[string]bool)
	for _, s := range All() {
		if !wellFormed.MatchString(s.Name) || seen[s.Name] || s.Checks == "" {
			t.Errorf("%q needs a unique package/what name and a description", s.Name)
		}
		seen[s.Name] = true
		if !strings.Contains(string(manual), "`"+s.Name+"`") {
			t.Errorf("%s is missing from docs/stress.md", s.Name)
		}
		if !slices.ContainsFunc(Faults(), func(f torture.Fault) bool { return f.Scenario == s.Name }) {
			t.Errorf("%s has no broken primitive to catch", s.Name)
		}
	}
}

// A slice that is cut off is abandoned in the same way, and a worker left asleep would then count as a hang.
func TestAbandonedScenariosLeaveNobodyAsleep(t *testing.T) {
	for _, s := range All() {
		s.Name = "abandoned " + s.Name // labels its goroutines apart from those of broken primitives
		for _, after := range []time.Duration{0, 0, 2 * time.Millisecond} {
			ctx, cancel := context.WithTimeout(t.Context(), after)
			torture.Run(ctx, s, torture.Config{Duration: patience, Stall: patience, Workers: 4, Seed: 1})
			cancel()
		}
		for start := time.Now(); ; time.Sleep(time.Millisecond) {
			var stacks strings.Builder
			pprof.Lookup("goroutine").WriteTo(&stacks, 1)
			if !slices.ContainsFunc(strings.Split(stacks.String(), "\n\n"), func(stack string) bool {
				return strings.Contains(stack, `"`+s.Name+`"`) && strings.Contains(stack, ".runAll")
			}) {
				break
			}
			if time.Since(start) > patience {
				t.Fatalf("%s left workers behind:\n%s", s.Name, &stacks)
			}
		}
	}
}
