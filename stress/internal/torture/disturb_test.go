package torture

import (
	"math/rand/v2"
	"runtime"
	"runtime/debug"
	"testing"
	"testing/synctest"
	"time"

	"github.com/kernsync/kernsync/stress/internal/topology"
)

type disturber = func(*Trial, *rand.Rand, <-chan struct{})

func disturbedTrial(config Config, d disturber) *Trial {
	config.Host = topology.Discover()
	return newTrial(config, conditions{copies: 1, workers: 1, disturbances: []disturbance{{run: d}}}, seedsFor("", 1))
}

// disturbUntil fails the test unless a worker comes to feel the disturbance.
func disturbUntil(t *testing.T, d disturber, felt func() bool) {
	t.Helper()
	result := disturbedTrial(brief, d).run(t.Context(), scenarioOf("disturbed", func(w *Worker) {
		w.Await(felt)
		w.Did(1)
	}))
	if result.Failed() {
		t.Errorf("the disturbance was never felt: %s", result.Details)
	}
}

func TestProcsChangeAndAreRestored(t *testing.T) {
	if runtime.GOARCH == "wasm" {
		t.Skip("wasm has one thread")
	}
	usual := runtime.GOMAXPROCS(0)
	disturbUntil(t, changeProcs, func() bool { return runtime.GOMAXPROCS(0) != usual })
	if got := runtime.GOMAXPROCS(0); got != usual {
		t.Errorf("GOMAXPROCS was left at %d, want %d", got, usual)
	}
}

func TestCollectorIsPressed(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	var before, now debug.GCStats
	debug.ReadGCStats(&before)
	disturbUntil(t, pressCollector, func() bool {
		debug.ReadGCStats(&now)
		return now.NumGC > before.NumGC+1
	})
}

func TestPausesHoldWorkersAndAreNoHang(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		config := Config{Duration: time.Second, Stall: watchTick}
		result := disturbedTrial(config, stopAndGo).run(t.Context(), scenarioOf("paused", func(w *Worker) {
			for w.Running() {
				w.Did(1)
				time.Sleep(time.Millisecond)
			}
		}))
		if result.Failed() || result.Ops < 500 || result.Ops > 900 {
			t.Errorf("got %d turns and violations %q, want about two thirds of 1000 and none", result.Ops, result.Details)
		}
	})
}
