package rows

import (
	"fmt"
	"slices"
	"sync"

	"github.com/kernsync/kernsync/bench/internal/harness"
)

const (
	syncMutex   = "sync.Mutex"
	channelLock = "one-slot channel"
)

// fairness is Jain's index of the turns that the goroutines got.
const fairness harness.Metric = "fairness"

// A lockBench measures one kind of lock shared by so many goroutines.
type lockBench struct {
	name string
	run  func(t *harness.Trial, goroutines int) error
}

func (b lockBench) with(goroutines int) harness.Contender {
	return harness.Contender{Name: b.name, Run: func(t *harness.Trial) error { return b.run(t, goroutines) }}
}

// uncontendedRow allows a lock up to slowdown times sync.Mutex's time.
func uncontendedRow(name string, lock lockBench, slowdown float64) harness.Row {
	return harness.Row{
		Name:  name,
		Work:  "lock, increment and unlock in one goroutine",
		Ours:  []harness.Contender{lock.with(1)},
		Peers: []harness.Contender{syncMutexBench.with(1)},
		Goals: []harness.Goal{
			harness.Floor.AtMost(slowdown, harness.TimePerOp, syncMutex),
			harness.NoAllocation,
			harness.Aim.AtMost(1, harness.TimePerOp, syncMutex),
		},
	}
}

// fifoLockRows sets strictly fair locks against a channel, which is as fair.
// sync.Mutex is not, and is there to show what fairness costs.
func fifoLockRows(pkg string, cPeer cLock, locks ...lockBench) []harness.Row {
	var rows []harness.Row
	for _, goroutines := range []int{8, 64, 1000} {
		r := harness.Row{
			Name:   fmt.Sprintf("%s/contended-%d", pkg, goroutines),
			Work:   fmt.Sprintf("lock, increment and unlock in %d goroutines; fairness is 1 if all get equal turns", goroutines),
			Peers:  []harness.Contender{channelLockBench.with(goroutines), syncMutexBench.with(goroutines)},
			CPeers: cLocks(lockLoad{goroutines: goroutines}, untimed, cPeer),
			Goals:  []harness.Goal{harness.Floor.AtLeast(0.7, harness.Rate, channelLock), harness.NoAllocation, harness.Aim.AtLeast(1.5, harness.Rate, channelLock)},
		}
		for _, lock := range locks {
			r.Ours = append(r.Ours, lock.with(goroutines))
		}
		rows = append(rows, r)
	}
	return rows
}

// A holder runs a critical section under the lock being measured.
type holder func(section func())

func holderOf(mu sync.Locker) holder {
	return func(section func()) {
		mu.Lock()
		defer mu.Unlock()
		section()
	}
}

// runLockers runs loop in each goroutine. The loop adds one to the guarded
// counter on each of its turns, so a lapse in exclusion loses an increment.
//
// Before that, all queue up on the lock. Otherwise the first to start would have
// it alone for a while, and those cheap turns would swamp the contended ones.
func runLockers(t *harness.Trial, goroutines int, hold holder, loop func(guarded *int) (turns int)) error {
	guarded := harness.Isolated[int]()
	var arrivals sync.WaitGroup
	arrivals.Add(goroutines)
	awaitOthers := arrivals.Wait
	locker := func() int {
		arrivals.Done()
		hold(awaitOthers)
		return loop(guarded)
	}

	turns := t.Run(slices.Repeat([]harness.Worker{locker}, goroutines)...)
	if goroutines > 1 {
		t.Record(fairness, harness.JainIndex(turns))
	}
	if total := harness.Sum(turns); *guarded != total {
		return fmt.Errorf("%d turns under the lock left the counter at %d", total, *guarded)
	}
	return nil
}

var syncMutexBench = lockBench{syncMutex, func(t *harness.Trial, goroutines int) error {
	mu := harness.Isolated[sync.Mutex]()
	return runLockers(t, goroutines, holderOf(mu), func(guarded *int) (turns int) {
		for ; t.Wants(turns); turns++ {
			mu.Lock()
			*guarded++
			mu.Unlock()
		}
		return turns
	})
}}

var channelLockBench = lockBench{channelLock, func(t *harness.Trial, goroutines int) error {
	slot := make(chan struct{}, 1)
	hold := func(section func()) {
		slot <- struct{}{}
		section()
		<-slot
	}
	return runLockers(t, goroutines, hold, func(guarded *int) (turns int) {
		for ; t.Wants(turns); turns++ {
			slot <- struct{}{}
			*guarded++
			<-slot
		}
		return turns
	})
}}
