package rows

import (
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/kernsync/kernsync/bench/internal/harness"
	"github.com/kernsync/kernsync/kref"
)

func krefRows() []harness.Row {
	return []harness.Row{refRow("kref/uncontended", "one core", 1), refRow("kref/contended", "both cores", harness.DefaultProcs)}
}

// refRow's peer is the count that people write by hand, which detects no misuse.
func refRow(name, where string, goroutines int) harness.Row {
	return harness.Row{
		Name:  name,
		Work:  "taking and dropping a reference, on " + where,
		Ours:  []harness.Contender{{Name: "kref.Ref", Run: func(t *harness.Trial) error { return krefHolds(t, goroutines) }}},
		Peers: []harness.Contender{{Name: atomicInt64, Run: func(t *harness.Trial) error { return atomicHolds(t, goroutines) }}},
		Goals: []harness.Goal{harness.NoAllocation},
	}
}

// runHolders expects only the maker's reference to be left, and no release.
func runHolders(t *harness.Trial, goroutines int, count func() int64, loop func(release func()) (holds int)) error {
	var released atomic.Bool
	release := func() { released.Store(true) }
	t.Run(slices.Repeat([]harness.Worker{func() int { return loop(release) }}, goroutines)...)
	if count() != 1 || released.Load() {
		return fmt.Errorf("the count ends as %d, want 1; released: %v", count(), released.Load())
	}
	return nil
}

func krefHolds(t *harness.Trial, goroutines int) error {
	ref := harness.Isolated[kref.Ref]()
	ref.Init()
	return runHolders(t, goroutines, ref.Count, func(release func()) (holds int) {
		for ; t.Wants(holds); holds += harness.Stride {
			for range harness.Stride {
				ref.Get()
				ref.Put(release)
			}
		}
		return holds
	})
}

func atomicHolds(t *harness.Trial, goroutines int) error {
	count := harness.Isolated[atomic.Int64]()
	count.Store(1)
	return runHolders(t, goroutines, count.Load, func(release func()) (holds int) {
		for ; t.Wants(holds); holds += harness.Stride {
			for range harness.Stride {
				count.Add(1)
				if count.Add(-1) == 0 {
					release()
				}
			}
		}
		return holds
	})
}
