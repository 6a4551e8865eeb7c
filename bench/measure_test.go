package main

import (
	"errors"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"
)

var briefly = schedule{rounds: 1, length: time.Millisecond, grace: hangGrace}

func TestContendersTakeTurnsAtTheRowsProcs(t *testing.T) {
	const procs = 3
	var order []string
	logging := func(name string) contender {
		return contender{name, func(*trial) error {
			if got := runtime.GOMAXPROCS(0); got != procs {
				t.Errorf("GOMAXPROCS = %d, want %d", got, procs)
			}
			order = append(order, name)
			return nil
		}}
	}
	twice := briefly
	twice.rounds = 2
	res, err := twice.measureRow(row{procs: procs, ours: []contender{logging("a")}, peers: []contender{logging("b"), logging("c")}})
	if err != nil {
		t.Fatal(err)
	}
	// Compact merges each warm-up with its measurement.
	if got := strings.Join(slices.Compact(order), ""); got != "abcbca" {
		t.Errorf("order = %s, want abcbca", got)
	}
	if got := res.series(roundTrip, timePerOp); len(got) != twice.rounds {
		t.Errorf("round trips = %v, want one for each of %d rounds", got, twice.rounds)
	}
}

func TestHungTrialTimesOut(t *testing.T) {
	release := make(chan struct{})
	defer close(release)
	hang := func(*trial) error { <-release; return nil }
	if _, err := (schedule{grace: time.Millisecond}).runTrial(hang, 1, 0); !errors.Is(err, errTimeout) {
		t.Errorf("err = %v, want %v", err, errTimeout)
	}
}

func TestUnavailablePeerIsReportedAndSkipped(t *testing.T) {
	res, err := briefly.measureRow(row{
		ours:  []contender{syncMutexBench.with(1)},
		peers: []contender{{"absent", func(*trial) error { return errUnavailable }}},
		goals: []goal{aim.atLeast(1, rate, "absent")},
	})
	if err != nil {
		t.Fatal(err)
	}
	var report strings.Builder
	printResult(&report, res)
	for _, want := range []string{"absent: unavailable", string(unmeasured)} {
		if !strings.Contains(report.String(), want) {
			t.Errorf("report lacks %q:\n%s", want, &report)
		}
	}
}

var escaped *snapshot

func TestAllocationsAreCounted(t *testing.T) {
	got, err := briefly.runTrial(func(t *trial) error {
		t.run(func() (ops int) {
			for ; t.wants(ops); ops++ {
				escaped = new(snapshot)
			}
			return ops
		})
		return nil
	}, 1, briefly.length)
	if err != nil || escaped == nil || got[allocsPerOp] < 1 {
		t.Errorf("sample = %v, err = %v; want an allocation for each operation", got, err)
	}
}
