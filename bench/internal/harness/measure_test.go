package harness

import (
	"errors"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"
)

var briefly = Schedule{Rounds: 1, Length: time.Millisecond, Grace: HangGrace}

func TestContendersTakeTurnsAtTheRowsProcs(t *testing.T) {
	const procs = 3
	var order []string
	logging := func(name string) Contender {
		return Contender{name, func(*Trial) error {
			if got := runtime.GOMAXPROCS(0); got != procs {
				t.Errorf("GOMAXPROCS = %d, want %d", got, procs)
			}
			order = append(order, name)
			return nil
		}}
	}
	twice := briefly
	twice.Rounds = 2
	res, err := twice.MeasureRow(Row{Procs: procs, Ours: []Contender{logging("a")}, Peers: []Contender{logging("b"), logging("c")}})
	if err != nil {
		t.Fatal(err)
	}
	// Compact merges each warm-up with its measurement.
	if got := strings.Join(slices.Compact(order), ""); got != "abcbca" {
		t.Errorf("order = %s, want abcbca", got)
	}
	if got := res.Series(RoundTrip, TimePerOp); len(got) != twice.Rounds {
		t.Errorf("round trips = %v, want one for each of %d rounds", got, twice.Rounds)
	}
}

func TestHungTrialTimesOut(t *testing.T) {
	release := make(chan struct{})
	defer close(release)
	hang := func(*Trial) error { <-release; return nil }
	if _, err := (Schedule{Grace: time.Millisecond}).runTrial(hang, 1, 0); !errors.Is(err, ErrTimeout) {
		t.Errorf("err = %v, want %v", err, ErrTimeout)
	}
}

var escaped *[4]int

func TestAllocationsAreCounted(t *testing.T) {
	got, err := briefly.runTrial(func(t *Trial) error {
		t.Run(func() (ops int) {
			for ; t.Wants(ops); ops++ {
				escaped = new([4]int)
			}
			return ops
		})
		return nil
	}, 1, briefly.Length)
	if err != nil || escaped == nil || got[AllocsPerOp] < 1 {
		t.Errorf("sample = %v, err = %v; want an allocation for each operation", got, err)
	}
}
