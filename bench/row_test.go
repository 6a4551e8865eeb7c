package main

import (
	"sync"
	"testing"
)

func TestEveryRowPassesItsDataCheck(t *testing.T) {
	for _, r := range allRows() {
		t.Run(r.name, func(t *testing.T) {
			res, err := briefly.measureRow(r)
			if err != nil {
				t.Fatal(err)
			}
			for _, v := range res.verdicts() {
				if v.outcome == unmeasured && !needsUnavailablePeer(res, v.goal) {
					t.Errorf("%s: goal %q names a contender or metric that the row lacks", v.subject, v.goal)
				}
			}
		})
	}
}

func needsUnavailablePeer(res result, g goal) bool {
	for _, name := range g.references {
		if res.unavailable[name] != nil || name == bestC && res.measured(res.row.cPeers) == nil {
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
	for _, r := range allRows() {
		claim(r.name)
		for _, c := range r.contenders() {
			claim(r.name + ": " + c.name)
		}
	}
}

func TestDataChecksCatchFaults(t *testing.T) {
	receiving := func(items ...int) func(*trial) error {
		return func(t *trial) error {
			return runStreams(t, 1, func() int { return 3 }, func() (got receipt) {
				for _, item := range items {
					got = got.with(item)
				}
				return got
			})
		}
	}
	for _, faulty := range []contender{
		{"lost item", receiving(1, 2)},
		{"changed item", receiving(1, 2, 4)},
		{"swapped items", receiving(1, 3, 2)},
		{"lost increment", func(t *trial) error {
			return runLockers(t, 1, holderOf(new(sync.Mutex)), func(guarded *int) int { *guarded++; return 2 })
		}},
		{"wrong snapshot", func(t *trial) error {
			return runReaders(t, func() (int, uint64) { return 1, snapshot{a: published.a}.checksum() })
		}},
	} {
		if _, err := briefly.measureRow(row{ours: []contender{faulty}}); err == nil {
			t.Errorf("%s went unnoticed", faulty.name)
		}
	}
}
