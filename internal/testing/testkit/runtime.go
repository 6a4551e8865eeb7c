package testkit

import (
	"runtime"
	"sync/atomic"
	"testing"

	"github.com/kernsync/kernsync/internal/lockcheck"
	"github.com/kernsync/kernsync/internal/model"
	"github.com/kernsync/kernsync/internal/race"
)

// SetProcs sets GOMAXPROCS until the test ends.
func SetProcs(t testing.TB, n int) {
	old := runtime.GOMAXPROCS(n)
	t.Cleanup(func() { runtime.GOMAXPROCS(old) })
}

// BusyCollector runs one collection after another until the test ends, and
// returns a function that counts them.
func BusyCollector(t testing.TB) (cycles func() int64) {
	var stop atomic.Bool
	var count atomic.Int64
	collector := Go(func() {
		for !stop.Load() {
			runtime.GC()
			count.Add(1)
		}
	})
	t.Cleanup(func() {
		stop.Store(true)
		Wait(t, collector)
	})
	return count.Load
}

// Scale returns n, or a twentieth of it under -short and in the slow builds.
func Scale(n int) int {
	if testing.Short() || race.Enabled || model.Enabled || lockcheck.Enabled {
		return max(n/20, 1)
	}
	return n
}

// NoAllocs checks that f does not allocate once it is warm. It calls f at
// GOMAXPROCS=1, and skips the test in the builds that allocate by design.
func NoAllocs(t testing.TB, f func()) {
	t.Helper()
	SkipUnderLockdep(t)
	if race.Enabled || model.Enabled {
		t.Skip("this build pools nothing, or makes arguments escape")
	}
	var allocs float64
	Run(t, func() { allocs = testing.AllocsPerRun(200, f) })
	if allocs != 0 {
		t.Errorf("%v allocations per run, want none", allocs)
	}
}
