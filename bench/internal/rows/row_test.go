package rows

import (
	"sync"
	"testing"

	"github.com/kernsync/kernsync/bench/internal/harness"
)

func TestEveryRowPassesItsDataCheck(t *testing.T) {
	for _, r := range All() {
		t.Run(r.Name, func(t *testing.T) {
			res, err := briefly.MeasureRow(r)
			if err != nil {
				t.Fatal(err)
			}
			for _, v := range res.Verdicts() {
				if v.Outcome == harness.Unmeasured && !needsUnavailablePeer(res, v.Goal) {
					t.Errorf("%s: goal %q names a contender or metric that the row lacks", v.Subject, v.Goal)
				}
			}
		})
	}
}

func needsUnavailablePeer(res harness.Result, g harness.Goal) bool {
	for _, name := range g.References {
		if res.Unavailable[name] != nil || name == harness.BestC && res.Measured(res.Row.CPeers) == nil {
			return true
		}
	}
	return false
}

func TestNamesAreUnique(t *testing.T) {
	seen := map[string]bool{}
	claim := func(name string) {
		if seen[name] {
			t.Errorf("%s appears twice", name)
		}
		seen[name] = true
	}
	for _, r := range All() {
		claim(r.Name)
		for _, c := range r.Contenders() {
			claim(r.Name + ": " + c.Name)
		}
	}
}

func TestDataChecksCatchFaults(t *testing.T) {
	receiving := func(items ...int) func(*harness.Trial) error {
		return func(t *harness.Trial) error {
			return runStreams(t, 1, func() int { return 3 }, func() (got receipt) {
				for _, item := range items {
					got = got.with(item)
				}
				return got
			})
		}
	}
	for _, faulty := range []harness.Contender{
		{Name: "lost item", Run: receiving(1, 2)},
		{Name: "changed item", Run: receiving(1, 2, 4)},
		{Name: "swapped items", Run: receiving(1, 3, 2)},
		{Name: "lost increment", Run: func(t *harness.Trial) error {
			return runLockers(t, 1, holderOf(new(sync.Mutex)), func(guarded *int) int { *guarded++; return 2 })
		}},
		{Name: "wrong snapshot", Run: func(t *harness.Trial) error {
			return runReaders(t, func() (int, uint64) { return 1, snapshot{a: published.a}.checksum() })
		}},
	} {
		if _, err := briefly.MeasureRow(harness.Row{Ours: []harness.Contender{faulty}}); err == nil {
			t.Errorf("%s went unnoticed", faulty.Name)
		}
	}
}
