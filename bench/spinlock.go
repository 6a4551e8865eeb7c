package main

import (
	"fmt"
	"time"

	"github.com/kernsync/kernsync/spinlock"
)

// sectionWork stands for a critical section that does something.
const sectionWork = 200 * time.Nanosecond

func spinlockRows() []row {
	keepsUp := []goal{floor.atLeast(0.9, rate, syncMutex), aim.atLeast(1.5, rate, syncMutex)}
	pullsAhead := []goal{
		floor.atLeast(2, rate, syncMutex), floor.atMost(2, rareWait, syncMutex),
		aim.atLeast(5, rate, syncMutex), aim.atMost(1, rareWait, syncMutex),
	}
	rows := []row{
		untimedLockRow("spinlock/uncontended", spinMutexBench, 1, keepsUp...),
		untimedLockRow("spinlock/contended-2", spinMutexBench, 2, keepsUp...),
	}
	for _, n := range []int{8, 64, 1000} {
		rows = append(rows, timedLockRow("spinlock/contended", timedSpinMutex, lockLoad{goroutines: n}, pullsAhead...))
	}
	for _, n := range []int{2, 8, 64, 1000} {
		rows = append(rows, timedLockRow("spinlock/working", timedSpinMutex, lockLoad{goroutines: n, work: sectionWork}))
	}
	for _, percent := range []int{1, 10} {
		for _, n := range []int{2, 8} {
			rows = append(rows, sharedLockRow("spinlock/rw", lockLoad{n, 0, 100 / percent},
				floor.atLeast(1, rate, syncRWMutex), aim.atLeast(2, rate, syncRWMutex)))
		}
		rows = append(rows, sharedLockRow("spinlock/rw-working", lockLoad{8, sectionWork, 100 / percent}))
	}
	return append(rows,
		untimedLockRow("spinlock/tas-uncontended", tasBench, 1),
		timedLockRow("spinlock/tas-contended", timedTAS, lockLoad{goroutines: 8}),
		timedLockRow("spinlock/tas-working", timedTAS, lockLoad{goroutines: 8, work: sectionWork}),
	)
}

func untimedLockRow(name string, lock lockBench, goroutines int, goals ...goal) row {
	return row{
		name:   name,
		work:   fmt.Sprintf("lock, increment and unlock; goroutines: %d", goroutines),
		ours:   []contender{lock.with(goroutines)},
		peers:  []contender{syncMutexBench.with(goroutines)},
		cPeers: cAnyLocks(lockLoad{goroutines: goroutines}, untimed),
		goals:  append([]goal{noAllocation}, goals...),
	}
}

func timedLockRow(prefix string, lock loadedBench, load lockLoad, goals ...goal) row {
	return row{
		name:   fmt.Sprintf("%s-%d", prefix, load.goroutines),
		work:   fmt.Sprintf("lock, increment and unlock %v; one wait in %d is timed", load, turnsPerTiming),
		ours:   lock.under(load),
		peers:  timedSyncMutex.under(load),
		cPeers: cAnyLocks(load, turnsPerTiming),
		goals:  append([]goal{noAllocation}, goals...),
	}
}

func sharedLockRow(prefix string, load lockLoad, goals ...goal) row {
	percent := 100 / load.turnsPerWrite
	return row{
		name:  fmt.Sprintf("%s-%dpct-%d", prefix, percent, load.goroutines),
		work:  fmt.Sprintf("a read or, %d %% of the time, a write of two words %v", percent, load),
		ours:  sharedSpinRWMutex.under(load),
		peers: sharedSyncRWMutex.under(load),
		goals: append([]goal{noAllocation}, goals...),
	}
}

var spinMutexBench = lockBench{"spinlock.Mutex", func(t *trial, goroutines int) error {
	mu := isolated[spinlock.Mutex]()
	return runLockers(t, goroutines, holderOf(mu), func(guarded *int) (turns int) {
		for ; t.wants(turns); turns++ {
			mu.Lock()
			*guarded++
			mu.Unlock()
		}
		return turns
	})
}}

var tasBench = lockBench{"spinlock.TAS", func(t *trial, goroutines int) error {
	mu := isolated[spinlock.TAS]()
	return runLockers(t, goroutines, holderOf(mu), func(guarded *int) (turns int) {
		for ; t.wants(turns); turns++ {
			mu.Lock()
			*guarded++
			mu.Unlock()
		}
		return turns
	})
}}

var timedSpinMutex = loadedBench{"spinlock.Mutex", func(t *trial, load lockLoad) error {
	mu, work := isolated[spinlock.Mutex](), choreOf(load.work)
	return runTimedLockers(t, load.goroutines, mu, func(guarded *int, waits *waitLog) (turns int) {
		var x uint64
		for ; t.wants(turns); turns++ {
			waits.asking()
			mu.Lock()
			waits.granted()
			*guarded++
			x = work.do(x)
			mu.Unlock()
			x = work.do(x)
		}
		useResult(x)
		return turns
	})
}}

var timedTAS = loadedBench{"spinlock.TAS", func(t *trial, load lockLoad) error {
	mu, work := isolated[spinlock.TAS](), choreOf(load.work)
	return runTimedLockers(t, load.goroutines, mu, func(guarded *int, waits *waitLog) (turns int) {
		var x uint64
		for ; t.wants(turns); turns++ {
			waits.asking()
			mu.Lock()
			waits.granted()
			*guarded++
			x = work.do(x)
			mu.Unlock()
			x = work.do(x)
		}
		useResult(x)
		return turns
	})
}}

var sharedSpinRWMutex = loadedBench{"spinlock.RWMutex", func(t *trial, load lockLoad) error {
	mu, work := isolated[spinlock.RWMutex](), choreOf(load.work)
	return runSharers(t, load, mu, func(guarded *twinCounts) (turns, torn int) {
		var x uint64
		for t.wants(turns) {
			for range load.turnsPerWrite - 1 {
				mu.RLock()
				first := guarded.first
				x = work.do(x)
				torn += guarded.second - first
				mu.RUnlock()
				x = work.do(x)
			}
			mu.Lock()
			guarded.first++
			x = work.do(x)
			guarded.second++
			mu.Unlock()
			x = work.do(x)
			turns += load.turnsPerWrite
		}
		useResult(x)
		return turns, torn
	})
}}
