package report_test

import (
	"os"
	"time"

	"github.com/kernsync/kernsync/stress/internal/report"
	"github.com/kernsync/kernsync/stress/internal/topology"
	"github.com/kernsync/kernsync/stress/internal/torture"
)

func ExampleScreen_Summary() {
	config := torture.Config{Duration: 10 * time.Second, Workers: 4, Seed: 7,
		Host: topology.Host{CPUs: topology.CPUs{{ID: 0}, {ID: 1}, {ID: 4, Core: 4}}, CanBind: true}}
	screen := report.NewScreen(struct{ *os.File }{os.Stdout}) // never a terminal
	screen.Header("the host", 3, config)
	screen.Summary(torture.Summary{
		Results: []torture.Result{{
			Name: "rcu/ages", Ops: 3_000_000, Elapsed: 5 * time.Second, Ages: torture.Ages{999_999, 1500},
		}, {
			Name: "shm/echo", Skipped: "no /dev/shm",
		}, {
			Name: "lock/exclusion", Ops: 12, Violations: 1, Details: []string{"two holders"},
			CPUs: []int{0, 4}, Blame: "it follows CPU 4",
			Checks: "one holder at a time", Conditions: "slice 2, with 4 workers",
			Fairness: torture.Mean{Sum: 1.5, Count: 2}, Waits: torture.Waits{20: 989, 40: 9, 60: 1, 80: 1},
		}},
		Met: map[topology.Pair]int{{0, 4}: 2}, Weaknesses: []string{torture.NoReordering},
		Planned: 3, Slices: 12, Elapsed: 10 * time.Second, Stopped: time.Minute,
		HeapBytes:  torture.Trend{First: 1 << 19, Last: 1 << 20, Peak: 1 << 21},
		Goroutines: torture.Trend{First: 5, Last: 6, Peak: 7},
	}, config)
	// Output:
	// the host
	// 3 scenarios in 10s, 4 workers, seed 7
	// CPUs 0-1,4: packages 1, nodes 1, last-level caches 1, cores 2
	//
	// SCENARIO         OPS   OPS/S  VIOLATIONS
	// rcu/ages        3.0M  600.0k           0
	// shm/echo           0       -           0  skipped: no /dev/shm
	// lock/exclusion    12       -           1
	//
	// LOCK            FAIRNESS  WAIT P50    P99  P99.9    MAX
	// lock/exclusion      0.75      79ns  2.6µs   82µs  2.6ms
	//
	// RCU READS  AGE 0  AGE 1  AGE 2+ (TOO OLD)
	// rcu/ages    1.0M   1.5k                 0
	//
	// BETWEEN SLICES     FIRST      LAST      PEAK
	// live heap       0.50 MiB  1.00 MiB  2.00 MiB
	// goroutines             5         6         7
	//
	// --- lock/exclusion failed in slice 2, with 4 workers
	// Where: on CPUs 0 and 4; it follows CPU 4
	// Expected: one holder at a time
	// Seen: two holders
	// Run it again: stress -run '^lock/exclusion$' -duration 10s -workers 4 -seed 7
	//
	// The process was stopped for 1m0s, which is not counted.
	//
	// 1 of 3 pairs of CPUs covered.
	// FAIL: 1 of 2 scenarios failed (12 slices in 10s); skipped shm/echo: no /dev/shm; weak evidence: bare SB was never seen
}
