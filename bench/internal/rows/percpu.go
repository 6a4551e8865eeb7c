package rows

import (
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/puzpuzpuz/xsync/v4"

	"github.com/kernsync/kernsync/bench/internal/harness"
	"github.com/kernsync/kernsync/percpu"
)

const atomicInt64 = "atomic.Int64"

func percpuRows() []harness.Row {
	return []harness.Row{{
		Name:  "percpu/add",
		Work:  "adding 1 to one counter, on both cores",
		Ours:  []harness.Contender{{Name: "percpu.Counter", Run: percpuAdds}},
		Peers: []harness.Contender{{Name: atomicInt64, Run: atomicAdds}},
		Goals: []harness.Goal{harness.Floor.AtLeast(2, harness.Rate, atomicInt64), harness.NoAllocation, harness.Aim.AtLeast(10, harness.Rate, atomicInt64)},
	}}
}

func runAdders(t *harness.Trial, total func() int64, loop harness.Worker) error {
	adds := harness.Sum(t.Run(slices.Repeat([]harness.Worker{loop}, harness.DefaultProcs)...))
	if got := total(); got != int64(adds) {
		return fmt.Errorf("%d additions left the counter at %d", adds, got)
	}
	return nil
}

func percpuAdds(t *harness.Trial) error {
	counter := harness.Isolated[percpu.Counter]()
	return runAdders(t, counter.Sum, func() (adds int) {
		for ; t.Wants(adds); adds += harness.Stride {
			for range harness.Stride {
				counter.Add(1)
			}
		}
		return adds
	})
}

func atomicAdds(t *harness.Trial) error {
	counter := harness.Isolated[atomic.Int64]()
	return runAdders(t, counter.Load, func() (adds int) {
		for ; t.Wants(adds); adds += harness.Stride {
			for range harness.Stride {
				counter.Add(1)
			}
		}
		return adds
	})
}

const never = ^uint32(0) // as a number of turns for each write

func percpuLockRows() []harness.Row {
	scales := []harness.Goal{harness.Floor.AtLeast(2, harness.Rate, syncRWMutex), harness.Floor.AtLeast(1, harness.Rate, xsyncRBMutex), harness.Aim.AtLeast(5, harness.Rate, syncRWMutex)}
	keepsUp := []harness.Goal{harness.Floor.AtLeast(0.9, harness.Rate, syncRWMutex), harness.Aim.AtLeast(1.2, harness.Rate, syncRWMutex)}
	return []harness.Row{
		readMostlyRow("reads", 8, never, scales),
		readMostlyRow("rare-writes", 8, 10_000, scales),
		readMostlyRow("1pct", 8, 100, keepsUp),
		readMostlyRow("10pct", 8, 10, keepsUp),
		readMostlyRow("alone", 1, never, keepsUp),
	}
}

type readMostlyBench struct {
	name string
	run  func(t *harness.Trial, goroutines int, turnsPerWrite uint32) error
}

func readMostlyRow(name string, goroutines int, turnsPerWrite uint32, goals []harness.Goal) harness.Row {
	measure := func(b readMostlyBench) harness.Contender {
		return harness.Contender{Name: b.name, Run: func(t *harness.Trial) error { return b.run(t, goroutines, turnsPerWrite) }}
	}
	work := fmt.Sprintf("a map lookup under the lock; goroutines: %d", goroutines)
	if turnsPerWrite != never {
		work += fmt.Sprintf("; one in %d is an update", turnsPerWrite)
	}
	return harness.Row{
		Name:  "percpu/rw-" + name,
		Work:  work,
		Ours:  []harness.Contender{measure(percpuReadMostly)},
		Peers: []harness.Contender{measure(syncReadMostly), measure(xsyncReadMostly)},
		Goals: goals,
	}
}

func runReadMostly(t *harness.Trial, goroutines int, loop func(*hand, scoreboard) (turns, writes int)) error {
	counts, writes, workers := newScoreboard(), make([]int, goroutines), make([]harness.Worker, goroutines)
	for i := range workers {
		h := new(crew).hire()
		workers[i] = func() (turns int) {
			turns, writes[i] = loop(h, counts)
			return turns
		}
	}
	t.Run(workers...)
	return counts.check(harness.Sum(writes))
}

var percpuReadMostly = readMostlyBench{"percpu.RWMutex", func(t *harness.Trial, goroutines int, turnsPerWrite uint32) error {
	mu := harness.Isolated[percpu.RWMutex]()
	writeBelow := ^uint32(0) / turnsPerWrite &^ 1 // so never is never
	return runReadMostly(t, goroutines, func(h *hand, counts scoreboard) (turns, writes int) {
		for ; t.Wants(turns); turns++ {
			key := h.draw()
			if key < writeBelow {
				mu.Lock()
				counts[key%scoreboardKeys]++
				mu.Unlock()
				writes++
			} else {
				mu.RLock()
				h.result += uint64(counts[key%scoreboardKeys])
				mu.RUnlock()
			}
		}
		return turns, writes
	})
}}

var syncReadMostly = readMostlyBench{syncRWMutex, func(t *harness.Trial, goroutines int, turnsPerWrite uint32) error {
	mu := harness.Isolated[sync.RWMutex]()
	writeBelow := ^uint32(0) / turnsPerWrite &^ 1 // so never is never
	return runReadMostly(t, goroutines, func(h *hand, counts scoreboard) (turns, writes int) {
		for ; t.Wants(turns); turns++ {
			key := h.draw()
			if key < writeBelow {
				mu.Lock()
				counts[key%scoreboardKeys]++
				mu.Unlock()
				writes++
			} else {
				mu.RLock()
				h.result += uint64(counts[key%scoreboardKeys])
				mu.RUnlock()
			}
		}
		return turns, writes
	})
}}

var xsyncReadMostly = readMostlyBench{xsyncRBMutex, func(t *harness.Trial, goroutines int, turnsPerWrite uint32) error {
	mu := xsync.NewRBMutex()
	writeBelow := ^uint32(0) / turnsPerWrite &^ 1 // so never is never
	return runReadMostly(t, goroutines, func(h *hand, counts scoreboard) (turns, writes int) {
		for ; t.Wants(turns); turns++ {
			key := h.draw()
			if key < writeBelow {
				mu.Lock()
				counts[key%scoreboardKeys]++
				mu.Unlock()
				writes++
			} else {
				token := mu.RLock()
				h.result += uint64(counts[key%scoreboardKeys])
				mu.RUnlock(token)
			}
		}
		return turns, writes
	})
}}
