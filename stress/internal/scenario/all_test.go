package scenario

import (
	"cmp"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/kernsync/kernsync/internal/race"
	"github.com/kernsync/kernsync/stress/internal/torture"
)

// patience bounds the wait for something that normally takes milliseconds.
const patience = 30 * time.Second

// A fault is a scenario's check, set up with a broken primitive.
type fault struct {
	scenario string
	flaw     string
	setup    torture.Setup
	report   string // a regular expression that the violation must match
	racy     bool   // the flaw lets the check race on plain memory

	stall time.Duration // how soon to call it a hang, for a flaw that causes one
}

func allFaults() []fault {
	return slices.Concat(archFaults, kfifoFaults, channelFaults, pipeFaults, queueFaults, shmFaults, lockFaults, spinlockFaults, krefFaults, percpuFaults, seqlockFaults, rcuFaults)
}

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
				}
			}
		})
	}
}

func TestBrokenPrimitivesAreCaught(t *testing.T) {
	// A run ends at its first violation, so only a miss takes this long.
	config := torture.Config{Duration: patience, Stall: patience, Workers: 4, Seed: 1}
	for _, f := range allFaults() {
		t.Run(f.scenario+"/"+f.flaw, func(t *testing.T) {
			if f.racy && race.Enabled {
				t.Skip("the race detector would report the flaw first, and fail the test")
			}
			config.Stall = cmp.Or(f.stall, patience)
			result := torture.Run(t.Context(), torture.Scenario{Name: f.scenario, Setup: f.setup}, config)
			if !slices.ContainsFunc(result.Details, regexp.MustCompile(f.report).MatchString) {
				t.Errorf("after %d operations got violations %q, want one matching %q", result.Ops, result.Details, f.report)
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
		if !slices.ContainsFunc(allFaults(), func(f fault) bool { return f.scenario == s.Name }) {
			t.Errorf("%s has no broken primitive to catch", s.Name)
		}
	}
}
