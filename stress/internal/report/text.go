package report

import (
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/kernsync/kernsync/stress/internal/torture"
)

// A Table is the text report of a run, written a row at a time as it goes.
type Table struct {
	out       io.Writer
	config    torture.Config
	nameWidth int
}

// StartTable writes the host, the settings and the column headings.
func StartTable(out io.Writer, host string, scenarios []torture.Scenario, config torture.Config) *Table {
	const nameHeading = "SCENARIO"
	t := &Table{out: out, config: config, nameWidth: max(len(nameHeading), longestName(scenarios))}
	fmt.Fprintf(out, "%s\n%s in %v, %s, seed %d\n\n", host,
		plural(len(scenarios), "scenario"), config.Duration, plural(config.Workers, "worker"), config.Seed)
	t.line(nameHeading, "OPS", "OPS/S", "VIOLATIONS")
	return t
}

// Row writes one scenario's result.
func (t *Table) Row(r torture.Result) {
	rate := "-" // a coarse clock can see no time pass
	if r.Elapsed > 0 {
		rate = abbreviate(float64(r.Ops) / r.Elapsed.Seconds())
	}
	t.line(r.Name, abbreviate(float64(r.Ops)), rate, fmt.Sprint(r.Violations))
}

// Finish writes what went wrong in each failed scenario, then the verdict.
func (t *Table) Finish(s Summary) {
	for _, failure := range s.Failures() {
		fmt.Fprintf(t.out, "\n--- %s failed\n", failure.Name)
		for _, detail := range failure.Details {
			fmt.Fprintln(t.out, strings.TrimSpace(detail))
		}
		fmt.Fprintf(t.out, "Run it again: stress -run '^%s$' -duration %v -workers %d -seed %d\n",
			regexp.QuoteMeta(failure.Name), t.config.Duration, t.config.Workers, t.config.Seed)
	}
	fmt.Fprintf(t.out, "\n%s\n", verdict(s))
}

func (t *Table) line(name, ops, rate, violations string) {
	fmt.Fprintf(t.out, "%-*s  %8s  %8s  %10s\n", t.nameWidth, name, ops, rate, violations)
}

// List writes each scenario's name and what it checks.
func List(out io.Writer, scenarios []torture.Scenario) {
	width := longestName(scenarios)
	for _, s := range scenarios {
		fmt.Fprintf(out, "%-*s  %s\n", width, s.Name, s.Checks)
	}
}

func verdict(s Summary) string {
	started := plural(len(s.Results), "scenario")
	switch failed := len(s.Failures()); {
	case failed > 0 && s.Interrupted:
		return fmt.Sprintf("FAIL: %d of %s failed before the run was interrupted", failed, started)
	case failed > 0:
		return fmt.Sprintf("FAIL: %d of %s failed", failed, started)
	case s.Interrupted:
		return fmt.Sprintf("INTERRUPTED: %s of %d started, no violations so far", started, s.Planned)
	default:
		return fmt.Sprintf("PASS: %s, no violations", started)
	}
}

func longestName(scenarios []torture.Scenario) (length int) {
	for _, s := range scenarios {
		length = max(length, len(s.Name))
	}
	return length
}

func plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

func abbreviate(n float64) string {
	switch {
	case n >= 1e9:
		return fmt.Sprintf("%.1fG", n/1e9)
	case n >= 1e6:
		return fmt.Sprintf("%.1fM", n/1e6)
	case n >= 1e3:
		return fmt.Sprintf("%.1fk", n/1e3)
	default:
		return fmt.Sprintf("%.0f", n)
	}
}
