package percpu_test

import (
	"runtime"
	"sync/atomic"
	"testing"

	"pgregory.net/rapid"

	"github.com/kernsync/kernsync/internal/testing/testkit"
	"github.com/kernsync/kernsync/percpu"
)

func TestSumIsTheWrappedTotal(t *testing.T) {
	testkit.SetProcs(t, 4)
	scripts := rapid.SliceOfN(rapid.SliceOf(rapid.Int64()), 0, 8)
	rapid.Check(t, func(t *rapid.T) {
		var c percpu.Counter
		var want int64
		var writers []func()
		for _, deltas := range scripts.Draw(t, "deltas") {
			for _, delta := range deltas {
				want += delta
			}
			writers = append(writers, func() {
				for _, delta := range deltas {
					c.Add(delta)
				}
			})
		}
		testkit.Run(t, writers...)
		if got := c.Sum(); got != want {
			t.Fatalf("Sum() = %d, want %d", got, want)
		}
	})
}

func TestNoAddIsLostWhileProcsChange(t *testing.T) {
	testkit.SetProcs(t, 1)
	const batch = 1000
	var c percpu.Counter
	var added atomic.Int64
	var stop atomic.Bool
	defer stop.Store(true)
	var writers []testkit.Task
	for range 6 {
		writers = append(writers, testkit.Go(func() {
			for !stop.Load() {
				for range batch {
					c.Add(1)
				}
				added.Add(batch)
				runtime.Gosched()
			}
		}))
	}
	for _, procs := range []int{2, 1, 6, 3} {
		runtime.GOMAXPROCS(procs)
		goal := added.Load() + int64(testkit.Scale(200*batch))
		testkit.Eventually(t, "progress", func() bool { return added.Load() >= goal })
		if got := c.Sum(); got < goal {
			t.Errorf("Sum() = %d after %d had been added", got, goal)
		}
	}
	stop.Store(true)
	testkit.Wait(t, writers...)
	if got := c.Sum(); got != added.Load() {
		t.Errorf("Sum() = %d, want %d", got, added.Load())
	}
}

// A fault while pinned to a P would end the process instead.
func TestAddToNilCounterPanicsRecoverably(t *testing.T) {
	defer func() {
		if _, ok := recover().(runtime.Error); !ok {
			t.Error("no runtime error")
		}
	}()
	(*percpu.Counter)(nil).Add(1)
}

func TestWarmCounterDoesNotAllocate(t *testing.T) {
	var c percpu.Counter
	testkit.NoAllocs(t, func() { c.Add(c.Sum()) })
}
