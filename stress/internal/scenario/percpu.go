package scenario

import (
	"github.com/kernsync/kernsync/percpu"
	"github.com/kernsync/kernsync/stress/internal/torture"
)

var percpuScenarios = []torture.Scenario{{
	Name:   "percpu/sum",
	Checks: "a Counter's Sum misses no earlier Add, and is exact once the writers stop",
	Setup:  exactSums(zero[percpu.Counter]),
}, {
	Name:   "percpu/rwmutex-exclusion",
	Checks: "an RWMutex's writer is alone, while its readers spread over the Ps and are gathered again",
	Setup:  calmSpells(zero[percpu.RWMutex]),
}, {
	Name:   "percpu/rwmutex-cancel",
	Checks: "a waiter that gives up on an RWMutex holds nothing, and a writer lets in the readers behind it",
	Setup:  cancelledSharedWaits(zero[percpu.RWMutex]),
}}

// calmSpells is [sharedExclusion] with the writes in bursts, between which readers have time to spread.
func calmSpells[L sharedLocker](newLock func() L) torture.Setup {
	const longestCalm, longestBurst = 1 << 13, 8
	return func(t *torture.Trial) {
		lock, room := newLock(), new(criticalSection)
		t.Go(max(t.Workers(), 2), func(w *torture.Worker) {
			for reads := 0; w.Running(); reads-- {
				if reads == 0 {
					for range 1 + w.Rand.IntN(longestBurst) {
						room.visit(w, lock)
					}
					reads = 1 + w.Rand.IntN(longestCalm>>w.Rand.IntN(8))
				}
				room.inspect(w, lock)
				w.Did(1)
			}
		})
	}
}

type summingCounter interface {
	Add(int64)
	Sum() int64
}

// exactSums takes a fresh counter each turn, so that its shares grow under load.
func exactSums[C summingCounter](newCounter func() C) torture.Setup {
	return func(t *torture.Trial) {
		t.Go(1, func(w *torture.Worker) {
			for w.Running() {
				counter := newCounter()
				added := make([]int64, max(t.Workers(), 2))
				var writers []func(*torture.Worker)
				for i := range added {
					writers = append(writers, func(w *torture.Worker) { added[i] = addAndWatch(w, counter) })
				}
				w.Together(writers...)

				var want int64
				for _, n := range added {
					want += n
				}
				if got := counter.Sum(); got != want {
					w.Fatalf("wrong sum: %d after the writers stopped, want %d", got, want)
				}
			}
		})
	}
}

// addAndWatch only adds, as do the other writers, so the sum may never fall behind.
func addAndWatch(w *torture.Worker, counter summingCounter) (added int64) {
	var least int64
	for range 1 + w.Rand.IntN(4096) {
		delta := w.Rand.Int64N(1 << 32) // soon carries into the upper half
		counter.Add(delta)
		added += delta
		least += delta
		if w.OneIn(64) {
			sum := counter.Sum()
			if sum < least {
				w.Fatalf("wrong sum: %d while adding, want at least %d", sum, least)
			}
			least = sum
			w.Dawdle()
		}
		w.Did(1)
	}
	return added
}
