package main

import (
	"fmt"
	"sync"

	"github.com/puzpuzpuz/xsync/v4"

	"github.com/kernsync/kernsync/percpu"
)

const never = ^uint32(0) // as a number of turns for each write

func percpuLockRows() []row {
	scales := []goal{floor.atLeast(2, rate, syncRWMutex), floor.atLeast(1, rate, xsyncRBMutex), aim.atLeast(5, rate, syncRWMutex)}
	keepsUp := []goal{floor.atLeast(0.9, rate, syncRWMutex), aim.atLeast(1.2, rate, syncRWMutex)}
	return []row{
		readMostlyRow("reads", 8, never, scales),
		readMostlyRow("rare-writes", 8, 10_000, scales),
		readMostlyRow("1pct", 8, 100, keepsUp),
		readMostlyRow("10pct", 8, 10, keepsUp),
		readMostlyRow("alone", 1, never, keepsUp),
	}
}

type readMostlyBench struct {
	name string
	run  func(t *trial, goroutines int, turnsPerWrite uint32) error
}

func readMostlyRow(name string, goroutines int, turnsPerWrite uint32, goals []goal) row {
	measure := func(b readMostlyBench) contender {
		return contender{b.name, func(t *trial) error { return b.run(t, goroutines, turnsPerWrite) }}
	}
	work := fmt.Sprintf("a map lookup under the lock; goroutines: %d", goroutines)
	if turnsPerWrite != never {
		work += fmt.Sprintf("; one in %d is an update", turnsPerWrite)
	}
	return row{
		name:  "percpu/rw-" + name,
		work:  work,
		ours:  []contender{measure(percpuReadMostly)},
		peers: []contender{measure(syncReadMostly), measure(xsyncReadMostly)},
		goals: goals,
	}
}

func runReadMostly(t *trial, goroutines int, loop func(*hand, scoreboard) (turns, writes int)) error {
	counts, writes, workers := newScoreboard(), make([]int, goroutines), make([]worker, goroutines)
	for i := range workers {
		h := new(crew).hire()
		workers[i] = func() (turns int) {
			turns, writes[i] = loop(h, counts)
			return turns
		}
	}
	t.run(workers...)
	return counts.check(sum(writes))
}

var percpuReadMostly = readMostlyBench{"percpu.RWMutex", func(t *trial, goroutines int, turnsPerWrite uint32) error {
	mu := isolated[percpu.RWMutex]()
	writeBelow := ^uint32(0) / turnsPerWrite &^ 1 // so never is never
	return runReadMostly(t, goroutines, func(h *hand, counts scoreboard) (turns, writes int) {
		for ; t.wants(turns); turns++ {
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

var syncReadMostly = readMostlyBench{syncRWMutex, func(t *trial, goroutines int, turnsPerWrite uint32) error {
	mu := isolated[sync.RWMutex]()
	writeBelow := ^uint32(0) / turnsPerWrite &^ 1 // so never is never
	return runReadMostly(t, goroutines, func(h *hand, counts scoreboard) (turns, writes int) {
		for ; t.wants(turns); turns++ {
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

var xsyncReadMostly = readMostlyBench{xsyncRBMutex, func(t *trial, goroutines int, turnsPerWrite uint32) error {
	mu := xsync.NewRBMutex()
	writeBelow := ^uint32(0) / turnsPerWrite &^ 1 // so never is never
	return runReadMostly(t, goroutines, func(h *hand, counts scoreboard) (turns, writes int) {
		for ; t.wants(turns); turns++ {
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
