package main

import (
	"strings"
	"testing"
)

func TestSharedCoresAreFlagged(t *testing.T) {
	for slowestTrip, want := range map[float64]bool{900: false, 4e6: true} {
		text := describeRoundTrip(result{samples: map[string][]sample{
			roundTrip: {{timePerOp: 400}, {timePerOp: slowestTrip}, {timePerOp: 400}},
		}})
		if got := strings.Contains(text, "UNRELIABLE"); got != want {
			t.Errorf("%q: flagged = %v, want %v", text, got, want)
		}
	}
}
