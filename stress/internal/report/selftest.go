package report

import (
	"encoding/json"
	"fmt"
	"io"
	"time"

	"github.com/kernsync/kernsync/stress/internal/torture"
)

// A Selftest is the report of a hunt for faults, written a row at a time.
type Selftest struct {
	screen               Screen
	nameWidth, flawWidth int
	planned              int
	findings             []torture.Finding
	interrupted          bool
}

// StartSelftest writes the host and the column headings.
func (s Screen) StartSelftest(host string, faults []torture.Fault) *Selftest {
	t := &Selftest{screen: s, nameWidth: len("SCENARIO"), flawWidth: len("FLAW"), planned: len(faults)}
	for _, f := range faults {
		t.nameWidth, t.flawWidth = max(t.nameWidth, len(f.Scenario)), max(t.flawWidth, len(f.Flaw))
	}
	s.printf("%s\n%s, each of which its scenario must catch\n\n", host, plural(len(faults), "broken primitive"))
	t.line("SCENARIO", "FLAW", "CAUGHT IN")
	return t
}

// Add writes one finding.
func (t *Selftest) Add(f torture.Finding) {
	t.findings = append(t.findings, f)
	switch f.Outcome {
	case torture.Caught:
		outcome := fmt.Sprintf("%6.1f ms", float64(f.Elapsed)/float64(time.Millisecond))
		if f.Blame != "" {
			outcome += "\n    " + f.Blame
		}
		t.line(f.Name, f.Flaw, outcome)
	case torture.Missed:
		t.line(f.Name, f.Flaw, t.screen.paint(red, "   MISSED")+"\n    "+f.Reason)
	case torture.Skipped:
		t.line(f.Name, f.Flaw, t.screen.paint(yellow, "  skipped")+"\n    "+f.Skipped)
	}
}

// Finish writes the verdict.
func (t *Selftest) Finish(interrupted bool) {
	t.interrupted = interrupted
	c, verdict := green, "PASS"
	if t.Failed() {
		c, verdict = red, "FAIL"
	} else if interrupted {
		c, verdict = yellow, "INTERRUPTED"
	}
	t.screen.printf("\n%s\n", t.screen.paint(c, fmt.Sprintf("%s: %d of %s caught, %d missed, %d skipped", verdict,
		t.count(torture.Caught), plural(t.planned, "fault"), t.count(torture.Missed), t.count(torture.Skipped))))
}

// Failed reports whether a fault was missed.
func (t *Selftest) Failed() bool { return t.count(torture.Missed) > 0 }

// JSON writes the finished report as one object.
func (t *Selftest) JSON(out io.Writer) error {
	run := jsonSelftest{Passed: !t.Failed() && !t.interrupted, Scenarios: make([]jsonFinding, len(t.findings))}
	for i, f := range t.findings {
		f.Details, f.CPUs = nil, nil // the violation was meant
		run.Scenarios[i] = jsonFinding{jsonScenarioOf(f.Result), f.Flaw, f.Outcome, seconds(f.Elapsed)}
	}
	return json.NewEncoder(out).Encode(run)
}

func (t *Selftest) line(name, flaw, outcome string) {
	t.screen.printf("%-*s  %-*s  %s\n", t.nameWidth, name, t.flawWidth, flaw, outcome)
}

func (t *Selftest) count(outcome torture.Outcome) (n int) {
	for _, f := range t.findings {
		if f.Outcome == outcome {
			n++
		}
	}
	return n
}
