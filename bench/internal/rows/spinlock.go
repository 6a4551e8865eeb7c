package rows

import (
	"fmt"
	"time"

	"github.com/kernsync/kernsync/bench/internal/harness"
	"github.com/kernsync/kernsync/spinlock"
)

// sectionWork stands for a critical section that does something.
const sectionWork = 200 * time.Nanosecond

func spinlockRows() []harness.Row {
	keepsUp := []harness.Goal{harness.Floor.AtLeast(0.9, harness.Rate, syncMutex), harness.Aim.AtLeast(1.5, harness.Rate, syncMutex)}
	pullsAhead := []harness.Goal{
		harness.Floor.AtLeast(2, harness.Rate, syncMutex), harness.Floor.AtMost(2, harness.RareWait, syncMutex),
		harness.Aim.AtLeast(5, harness.Rate, syncMutex), harness.Aim.AtMost(1, harness.RareWait, syncMutex),
	}
	rows := []harness.Row{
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
				harness.Floor.AtLeast(1, harness.Rate, syncRWMutex), harness.Aim.AtLeast(2, harness.Rate, syncRWMutex)))
		}
		rows = append(rows, sharedLockRow("spinlock/rw-working", lockLoad{8, sectionWork, 100 / percent}))
	}
	return append(rows,
		untimedLockRow("spinlock/tas-uncontended", tasBench, 1),
		timedLockRow("spinlock/tas-contended", timedTAS, lockLoad{goroutines: 8}),
		timedLockRow("spinlock/tas-working", timedTAS, lockLoad{goroutines: 8, work: sectionWork}),
	)
}

func untimedLockRow(name string, lock lockBench, goroutines int, goals ...harness.Goal) harness.Row {
	return harness.Row{
		Name:   name,
		Work:   fmt.Sprintf("lock, increment and unlock; goroutines: %d", goroutines),
		Ours:   []harness.Contender{lock.with(goroutines)},
		Peers:  []harness.Contender{syncMutexBench.with(goroutines)},
		CPeers: cAnyLocks(lockLoad{goroutines: goroutines}, untimed),
		Goals:  append([]harness.Goal{harness.NoAllocation}, goals...),
	}
}

func timedLockRow(prefix string, lock loadedBench, load lockLoad, goals ...harness.Goal) harness.Row {
	return harness.Row{
		Name:   fmt.Sprintf("%s-%d", prefix, load.goroutines),
		Work:   fmt.Sprintf("lock, increment and unlock %v; one wait in %d is timed", load, harness.TurnsPerTiming),
		Ours:   lock.under(load),
		Peers:  timedSyncMutex.under(load),
		CPeers: cAnyLocks(load, harness.TurnsPerTiming),
		Goals:  append([]harness.Goal{harness.NoAllocation}, goals...),
	}
}

func sharedLockRow(prefix string, load lockLoad, goals ...harness.Goal) harness.Row {
	percent := 100 / load.turnsPerWrite
	return harness.Row{
		Name:  fmt.Sprintf("%s-%dpct-%d", prefix, percent, load.goroutines),
		Work:  fmt.Sprintf("a read or, %d %% of the time, a write of two words %v", percent, load),
		Ours:  sharedSpinRWMutex.under(load),
		Peers: sharedSyncRWMutex.under(load),
		Goals: append([]harness.Goal{harness.NoAllocation}, goals...),
	}
}

var spinMutexBench = lockBench{"spinlock.Mutex", func(t *harness.Trial, goroutines int) error {
	mu := harness.Isolated[spinlock.Mutex]()
	return runLockers(t, goroutines, holderOf(mu), func(guarded *int) (turns int) {
		for ; t.Wants(turns); turns++ {
			mu.Lock()
			*guarded++
			mu.Unlock()
		}
		return turns
	})
}}

var tasBench = lockBench{"spinlock.TAS", func(t *harness.Trial, goroutines int) error {
	mu := harness.Isolated[spinlock.TAS]()
	return runLockers(t, goroutines, holderOf(mu), func(guarded *int) (turns int) {
		for ; t.Wants(turns); turns++ {
			mu.Lock()
			*guarded++
			mu.Unlock()
		}
		return turns
	})
}}

var timedSpinMutex = loadedBench{"spinlock.Mutex", func(t *harness.Trial, load lockLoad) error {
	mu, work := harness.Isolated[spinlock.Mutex](), harness.ChoreOf(load.work)
	return runTimedLockers(t, load.goroutines, mu, func(guarded *int, waits *harness.WaitLog) (turns int) {
		var x uint64
		for ; t.Wants(turns); turns++ {
			waits.Asking()
			mu.Lock()
			waits.Granted()
			*guarded++
			x = work.Do(x)
			mu.Unlock()
			x = work.Do(x)
		}
		harness.UseResult(x)
		return turns
	})
}}

var timedTAS = loadedBench{"spinlock.TAS", func(t *harness.Trial, load lockLoad) error {
	mu, work := harness.Isolated[spinlock.TAS](), harness.ChoreOf(load.work)
	return runTimedLockers(t, load.goroutines, mu, func(guarded *int, waits *harness.WaitLog) (turns int) {
		var x uint64
		for ; t.Wants(turns); turns++ {
			waits.Asking()
			mu.Lock()
			waits.Granted()
			*guarded++
			x = work.Do(x)
			mu.Unlock()
			x = work.Do(x)
		}
		harness.UseResult(x)
		return turns
	})
}}

var sharedSpinRWMutex = loadedBench{"spinlock.RWMutex", func(t *harness.Trial, load lockLoad) error {
	mu, work := harness.Isolated[spinlock.RWMutex](), harness.ChoreOf(load.work)
	return runSharers(t, load, mu, func(guarded *twinCounts) (turns, torn int) {
		var x uint64
		for t.Wants(turns) {
			for range load.turnsPerWrite - 1 {
				mu.RLock()
				first := guarded.first
				x = work.Do(x)
				torn += guarded.second - first
				mu.RUnlock()
				x = work.Do(x)
			}
			mu.Lock()
			guarded.first++
			x = work.Do(x)
			guarded.second++
			mu.Unlock()
			x = work.Do(x)
			turns += load.turnsPerWrite
		}
		harness.UseResult(x)
		return turns, torn
	})
}}
