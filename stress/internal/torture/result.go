package torture

import (
	"cmp"
	"time"

	"github.com/kernsync/kernsync/stress/internal/topology"
)

// A Result is the outcome of one scenario, over all its slices.
type Result struct {
	Name       string
	Checks     string
	Ops        uint64
	Elapsed    time.Duration
	Violations int      // a panic, a hang and doing no work each count as one
	Details    []string // of the first few violations
	Conditions string   // of the slice that failed, in words
	CPUs       []int    // the pair on which the first violation came, or the one that saw it; nil if unknown
	Hung       bool
	Blame      string // what it follows, in words
	Skipped    string // why the host could not run it, or not to the end; empty if it failed

	Waits    Waits // from [Worker.Acquire]
	Fairness Mean  // among workers that call it: 1 for equal shares, 1/n if one of n took all
	Ages     Ages  // from [Worker.SawAge]
	Rates    Rates

	SoughtReordering, SawReordering bool // from [Worker.SawReordering]
}

// Ages counts the objects that RCU readers held, by age: 0 is still published,
// 1 is replaced, and the last is anything older, which has outlived a grace period.
type Ages [3]uint64

// A Mean is an average in the making.
type Mean struct {
	Sum   float64
	Count int
}

// Value returns the average, or NaN if there is nothing to average.
func (m Mean) Value() float64 { return m.Sum / float64(m.Count) }

// Failed reports whether anything went wrong.
func (r Result) Failed() bool { return r.Violations > 0 }

// healthy reports whether the scenario is to get more slices.
func (r Result) healthy() bool { return !r.Failed() && r.Skipped == "" }

func (r *Result) add(slice Result) {
	r.Skipped = cmp.Or(r.Skipped, slice.Skipped)
	if r.CPUs == nil {
		r.CPUs = slice.CPUs
	}
	r.Hung = r.Hung || slice.Hung
	r.SoughtReordering = r.SoughtReordering || slice.SoughtReordering
	r.SawReordering = r.SawReordering || slice.SawReordering
	r.Ops += slice.Ops
	r.Elapsed += slice.Elapsed
	r.Violations += slice.Violations
	r.Details = append(r.Details, slice.Details...)
	r.Fairness.Sum += slice.Fairness.Sum
	r.Fairness.Count += slice.Fairness.Count
	for i, n := range slice.Waits {
		r.Waits[i] += n
	}
	for i, n := range slice.Ages {
		r.Ages[i] += n
	}
}

// A Summary is the outcome of a whole run.
type Summary struct {
	Results     []Result // of the scenarios that started
	Planned     int      // how many were selected
	Slices      int
	Interrupted bool

	Elapsed time.Duration // without Stopped
	Stopped time.Duration // while the process was not running

	HeapBytes, Goroutines Trend // sampled after each slice

	Met        map[topology.Pair]int // how many slices each pair of CPUs has worked together
	Weaknesses []string              // why the run could not have shown some faults
}

// Failures returns the results of the scenarios that failed.
func (s Summary) Failures() []Result { return s.those(Result.Failed) }

// Skips returns the results of the scenarios that were skipped.
func (s Summary) Skips() []Result {
	return s.those(func(r Result) bool { return r.Skipped != "" })
}

func (s Summary) those(match func(Result) bool) (matches []Result) {
	for _, result := range s.Results {
		if match(result) {
			matches = append(matches, result)
		}
	}
	return matches
}

// AllSkipped reports whether the host could run none of the selected scenarios.
func (s Summary) AllSkipped() bool { return len(s.Skips()) == s.Planned }

// Passed reports whether the run reached its end with something checked and no failure.
func (s Summary) Passed() bool { return !s.Interrupted && !s.AllSkipped() && len(s.Failures()) == 0 }
