package report

import (
	"fmt"
	"regexp"
	"strings"
	"time"

	"github.com/kernsync/kernsync/stress/internal/topology"
	"github.com/kernsync/kernsync/stress/internal/torture"
)

// Header writes the host and the settings.
func (s Screen) Header(host string, scenarios int, config torture.Config) {
	s.printf("%s\n%s in %v, %s, seed %d\n", host,
		plural(scenarios, "scenario"), config.Duration, plural(config.Workers, "worker"), config.Seed)
	if config.Host.CanBind {
		s.printf("%v\n", config.Host.CPUs)
	}
}

// Summary writes the tables, what went wrong in each failed scenario, and the verdict.
func (s Screen) Summary(summary torture.Summary, config torture.Config) {
	s.table(scenarioTable(summary.Results))
	s.table(lockTable(summary.Results))
	s.table(ageTable(summary.Results))
	if summary.Slices > 0 {
		s.table(trendTable(summary))
	}
	for _, failure := range summary.Failures() {
		s.printf("\n%s in %s\n%s", s.paint(red, "--- "+failure.Name+" failed"), failure.Conditions, failureText(failure, config))
	}
	if summary.Stopped > 0 {
		s.printf("\nThe process was stopped for %v, which is not counted.\n", summary.Stopped.Round(time.Second))
	}
	tone, _ := verdict(summary)
	s.printf("\n%s\n%s\n", coverage(summary, config.Host), s.paint(tone, Verdict(summary)))
}

// Verdict returns the run's last line.
func Verdict(s torture.Summary) string {
	_, line := verdict(s)
	for _, r := range s.Skips() {
		line += "; skipped " + r.Name + ": " + r.Skipped
	}
	if s.Weaknesses != nil {
		line += "; weak evidence: " + strings.Join(s.Weaknesses, ", and ")
	}
	return line
}

// List writes each scenario's name and what it checks.
func (s Screen) List(scenarios []torture.Scenario) {
	width := longestName(scenarios)
	for _, scenario := range scenarios {
		s.printf("%-*s  %s\n", width, scenario.Name, scenario.Checks)
	}
}

func scenarioTable(results []torture.Result) table {
	t := table{{"SCENARIO", "OPS", "OPS/S", "VIOLATIONS"}}
	for _, r := range results {
		rate := "-" // a coarse clock can see no time pass
		if r.Elapsed > 0 {
			rate = abbreviate(float64(r.Ops) / r.Elapsed.Seconds())
		}
		cells := []string{r.Name, abbreviate(float64(r.Ops)), rate, fmt.Sprint(r.Violations)}
		if r.Skipped != "" {
			cells = append(cells, "skipped: "+r.Skipped)
		}
		t.row(cells...)
	}
	return t
}

func lockTable(results []torture.Result) table {
	t := table{{"LOCK", "FAIRNESS", "WAIT P50", "P99", "P99.9", "MAX"}}
	for _, r := range results {
		if r.Fairness.Count > 0 {
			wait := func(p float64) string { return roughly(r.Waits.Percentile(p)) }
			t.row(r.Name, fmt.Sprintf("%.2f", r.Fairness.Value()), wait(50), wait(99), wait(99.9), wait(100))
		}
	}
	return t
}

func ageTable(results []torture.Result) table {
	t := table{{"RCU READS", "AGE 0", "AGE 1", "AGE 2+ (TOO OLD)"}}
	for _, r := range results {
		if r.Ages != (torture.Ages{}) {
			t.row(r.Name, abbreviate(float64(r.Ages[0])), abbreviate(float64(r.Ages[1])), abbreviate(float64(r.Ages[2])))
		}
	}
	return t
}

func trendTable(s torture.Summary) table {
	heap, goroutines := s.HeapBytes, s.Goroutines
	return table{
		{"BETWEEN SLICES", "FIRST", "LAST", "PEAK"},
		{"live heap", mebibytes(heap.First), mebibytes(heap.Last), mebibytes(heap.Peak)},
		{"goroutines", fmt.Sprint(goroutines.First), fmt.Sprint(goroutines.Last), fmt.Sprint(goroutines.Peak)},
	}
}

func failureText(r torture.Result, config torture.Config) string {
	var text strings.Builder
	if r.CPUs != nil {
		fmt.Fprintf(&text, "Where: on %s; %s\n", torture.NameCPUs(r.CPUs), r.Blame)
	}
	fmt.Fprintf(&text, "Expected: %s\n", r.Checks)
	for _, detail := range r.Details {
		fmt.Fprintf(&text, "Seen: %s\n", strings.TrimSpace(detail))
	}
	fmt.Fprintf(&text, "Run it again: stress -run '^%s$' -duration %v -workers %d -seed %d",
		regexp.QuoteMeta(r.Name), config.Duration, config.Workers, config.Seed)
	if config.Host.Chosen {
		fmt.Fprintf(&text, " -cpus %s", topology.FormatList(config.Host.CPUs.IDs()))
	}
	return text.String() + "\n"
}

func verdict(s torture.Summary) (colour, string) {
	ran := plural(len(s.Results)-len(s.Skips()), "scenario")
	took := fmt.Sprintf("(%s in %v)", plural(s.Slices, "slice"), s.Elapsed.Round(10*time.Millisecond))
	switch failed := len(s.Failures()); {
	case failed > 0 && s.Interrupted:
		return red, fmt.Sprintf("FAIL: %d of %s failed before the run was interrupted %s", failed, ran, took)
	case failed > 0:
		return red, fmt.Sprintf("FAIL: %d of %s failed %s", failed, ran, took)
	case s.Interrupted:
		return yellow, fmt.Sprintf("INTERRUPTED: %s of %d started, no violations so far %s", plural(len(s.Results), "scenario"), s.Planned, took)
	case s.AllSkipped():
		return yellow, "SKIPPED: this host cannot run any of the selected scenarios " + took
	case s.Weaknesses != nil:
		return yellow, fmt.Sprintf("PASS: %s, no violations %s", ran, took)
	default:
		return green, fmt.Sprintf("PASS: %s, no violations %s", ran, took)
	}
}

func longestName(scenarios []torture.Scenario) (length int) {
	for _, s := range scenarios {
		length = max(length, len(s.Name))
	}
	return length
}
