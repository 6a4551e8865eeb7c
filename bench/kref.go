package main

import (
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/kernsync/kernsync/kref"
)

func krefRows() []row {
	return []row{refRow("kref/uncontended", "one core", 1), refRow("kref/contended", "both cores", defaultProcs)}
}

// refRow's peer is the count that people write by hand, which detects no misuse.
func refRow(name, where string, goroutines int) row {
	return row{
		name:  name,
		work:  "taking and dropping a reference, on " + where,
		ours:  []contender{{"kref.Ref", func(t *trial) error { return krefHolds(t, goroutines) }}},
		peers: []contender{{atomicInt64, func(t *trial) error { return atomicHolds(t, goroutines) }}},
		goals: []goal{noAllocation},
	}
}

// runHolders expects only the maker's reference to be left, and no release.
func runHolders(t *trial, goroutines int, count func() int64, loop func(release func()) (holds int)) error {
	var released atomic.Bool
	release := func() { released.Store(true) }
	t.run(slices.Repeat([]worker{func() int { return loop(release) }}, goroutines)...)
	if count() != 1 || released.Load() {
		return fmt.Errorf("the count ends as %d, want 1; released: %v", count(), released.Load())
	}
	return nil
}

func krefHolds(t *trial, goroutines int) error {
	ref := isolated[kref.Ref]()
	ref.Init()
	return runHolders(t, goroutines, ref.Count, func(release func()) (holds int) {
		for ; t.wants(holds); holds += stride {
			for range stride {
				ref.Get()
				ref.Put(release)
			}
		}
		return holds
	})
}

func atomicHolds(t *trial, goroutines int) error {
	count := isolated[atomic.Int64]()
	count.Store(1)
	return runHolders(t, goroutines, count.Load, func(release func()) (holds int) {
		for ; t.wants(holds); holds += stride {
			for range stride {
				count.Add(1)
				if count.Add(-1) == 0 {
					release()
				}
			}
		}
		return holds
	})
}
