// Package report presents a stress run, as text for people and JSON for programs.
package report

import "github.com/kernsync/kernsync/stress/internal/torture"

// A Summary is the outcome of a whole run.
type Summary struct {
	Results     []torture.Result // of the scenarios that started
	Planned     int              // how many were selected
	Interrupted bool
}

// Failures returns the results of the scenarios that failed.
func (s Summary) Failures() []torture.Result {
	var failures []torture.Result
	for _, result := range s.Results {
		if result.Failed() {
			failures = append(failures, result)
		}
	}
	return failures
}

// Passed reports whether the run reached its end with no failure.
func (s Summary) Passed() bool { return !s.Interrupted && len(s.Failures()) == 0 }
