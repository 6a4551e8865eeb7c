package rows

import (
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/kernsync/kernsync/bench/internal/harness"
)

// A lockLoad is how a lock is used.
type lockLoad struct {
	goroutines    int
	work          time.Duration // inside each section, and again after it
	turnsPerWrite int           // for reader-writer locks
}

func (l lockLoad) String() string {
	if l.work == 0 {
		return fmt.Sprintf("in %d goroutines", l.goroutines)
	}
	return fmt.Sprintf("in %d goroutines, with %v of work inside and outside", l.goroutines, l.work)
}

// A loadedBench measures one kind of lock under any load.
type loadedBench struct {
	name string
	run  func(*harness.Trial, lockLoad) error
}

func (b loadedBench) under(load lockLoad) []harness.Contender {
	return []harness.Contender{{Name: b.name, Run: func(t *harness.Trial) error { return b.run(t, load) }}}
}

// runTimedLockers is runLockers for a loop that also logs its waits.
func runTimedLockers(t *harness.Trial, goroutines int, mu sync.Locker, loop func(guarded *int, waits *harness.WaitLog) (turns int)) error {
	logs := harness.NewWaitLogs(goroutines)
	var claimed atomic.Int32
	err := runLockers(t, goroutines, holderOf(mu), func(guarded *int) int {
		return loop(guarded, logs[claimed.Add(1)-1])
	})
	t.Record(harness.RareWait, float64(harness.ExceededByOneIn(1000, logs)))
	return err
}

// twinCounts differ only while a writer is at work.
type twinCounts struct{ first, second int }

// runSharers is runLockers for a reader-writer lock. The loop counts its writes in
// both twins, and adds up the differences that its reads see between them.
func runSharers(t *harness.Trial, load lockLoad, mu sync.Locker, loop func(guarded *twinCounts) (turns, torn int)) error {
	guarded := harness.Isolated[twinCounts]()
	var writes, allTorn int
	err := runLockers(t, load.goroutines, holderOf(mu), func(tally *int) int {
		turns, torn := loop(guarded)
		mu.Lock()
		defer mu.Unlock()
		*tally += turns
		writes += turns / load.turnsPerWrite
		allTorn += torn
		return turns
	})
	if allTorn != 0 || *guarded != (twinCounts{writes, writes}) {
		return fmt.Errorf("%d writes left %+v, and reads were off by %d", writes, *guarded, allTorn)
	}
	return err
}

var timedSyncMutex = loadedBench{syncMutex, func(t *harness.Trial, load lockLoad) error {
	mu, work := harness.Isolated[sync.Mutex](), harness.ChoreOf(load.work)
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

var sharedSyncRWMutex = loadedBench{syncRWMutex, func(t *harness.Trial, load lockLoad) error {
	mu, work := harness.Isolated[sync.RWMutex](), harness.ChoreOf(load.work)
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
