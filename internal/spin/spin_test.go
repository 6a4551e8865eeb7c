package spin

import (
	"runtime"
	"sync/atomic"
	"testing"

	"github.com/kernsync/kernsync/internal/testing/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }

func needTwoCPUs(t *testing.T) {
	if runtime.NumCPU() < 2 {
		t.Skip("nothing spins on one CPU")
	}
}

// whileFree keeps another P busy, and calls f whenever a spin is Free, until it reports true.
func whileFree(t *testing.T, f func() bool) {
	needTwoCPUs(t)
	testkit.SetProcs(t, 2)
	var done atomic.Bool
	defer done.Store(true)
	testkit.Run(t, func() {
		for !done.Load() {
		}
	}, func() {
		for !done.Load() && !(Free() && f()) {
			runtime.Gosched()
		}
		done.Store(true)
	})
}

func TestUntilIsBounded(t *testing.T) {
	needTwoCPUs(t)
	testkit.SetProcs(t, 2)
	const never = 0
	for _, c := range []struct {
		procs, readyAt, looks int
		ready                 bool
	}{
		{2, 1, 1, true},
		{2, 5, 5, true},
		{2, never, 1 + int(Step/lookInterval), false},
		{1, 1, 1, true},
		{1, 2, 1, false},
	} {
		runtime.GOMAXPROCS(c.procs)
		procs.store(0) // as in a new process
		testkit.Run(t, func() {
			looks := 0
			if ready := Until(Step, func() bool { looks++; return looks == c.readyAt }); looks != c.looks || ready != c.ready {
				t.Errorf("Until = %v after %d looks, want %+v", ready, looks, c)
			}
		})
	}
}

func TestPossibleNoticesAChangeOfProcs(t *testing.T) {
	needTwoCPUs(t)
	testkit.SetProcs(t, 2)
	for _, n := range []int{1, 2, 1, 4} {
		runtime.GOMAXPROCS(n)
		for range 64 * callsPerRefresh {
			Possible()
		}
		if Possible() != (n > 1) {
			t.Errorf("Possible = %v at GOMAXPROCS=%d", Possible(), n)
		}
		if n == 1 && Free() {
			t.Error("a spin is free at GOMAXPROCS=1")
		}
	}
}
