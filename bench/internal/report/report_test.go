package report

import (
	"strings"
	"testing"

	"github.com/kernsync/kernsync/bench/internal/harness"
)

func TestSharedCoresAreFlagged(t *testing.T) {
	for slowestTrip, want := range map[float64]bool{900: false, 4e6: true} {
		text := describeRoundTrip(harness.Result{Samples: map[string][]harness.Sample{
			harness.RoundTrip: {{harness.TimePerOp: 400}, {harness.TimePerOp: slowestTrip}, {harness.TimePerOp: 400}},
		}})
		if got := strings.Contains(text, "UNRELIABLE"); got != want {
			t.Errorf("%q: flagged = %v, want %v", text, got, want)
		}
	}
}

func TestUnavailablePeerIsReportedAndSkipped(t *testing.T) {
	res, err := briefly.MeasureRow(harness.Row{
		Ours:  []harness.Contender{{Name: "ours", Run: func(t *harness.Trial) error { t.Run(func() int { return 1 }); return nil }}},
		Peers: []harness.Contender{{Name: "absent", Run: func(*harness.Trial) error { return harness.ErrUnavailable }}},
		Goals: []harness.Goal{harness.Aim.AtLeast(1, harness.Rate, "absent")},
	})
	if err != nil {
		t.Fatal(err)
	}
	var report strings.Builder
	PrintResult(&report, res)
	for _, want := range []string{"absent: unavailable", string(harness.Unmeasured)} {
		if !strings.Contains(report.String(), want) {
			t.Errorf("report lacks %q:\n%s", want, &report)
		}
	}
}
