package report_test

import (
	"os"
	"time"

	"github.com/kernsync/kernsync/stress/internal/report"
	"github.com/kernsync/kernsync/stress/internal/torture"
)

func ExampleTable() {
	scenarios := []torture.Scenario{{Name: "ring/order"}, {Name: "lock/exclusion"}}
	results := []torture.Result{
		{Name: "ring/order", Ops: 3_000_000, Elapsed: 5 * time.Second},
		{Name: "lock/exclusion", Ops: 12, Violations: 1, Details: []string{"two holders"}},
	}
	table := report.StartTable(os.Stdout, "the host", scenarios,
		torture.Config{Duration: 10 * time.Second, Workers: 4, Seed: 7})
	for _, result := range results {
		table.Row(result)
	}
	table.Finish(report.Summary{Results: results, Planned: len(scenarios)})
	// Output:
	// the host
	// 2 scenarios in 10s, 4 workers, seed 7
	//
	// SCENARIO             OPS     OPS/S  VIOLATIONS
	// ring/order          3.0M    600.0k           0
	// lock/exclusion        12         -           1
	//
	// --- lock/exclusion failed
	// two holders
	// Run it again: stress -run '^lock/exclusion$' -duration 10s -workers 4 -seed 7
	//
	// FAIL: 1 of 2 scenarios failed
}
