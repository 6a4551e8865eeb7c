package main

import (
	"fmt"
	"slices"
	"sync"
)

const (
	syncMutex   = "sync.Mutex"
	channelLock = "one-slot channel"
)

// fairness is Jain's index of the turns that the goroutines got.
const fairness metric = "fairness"

// A lockBench measures one kind of lock shared by so many goroutines.
type lockBench struct {
	name string
	run  func(t *trial, goroutines int) error
}

func (b lockBench) with(goroutines int) contender {
	return contender{b.name, func(t *trial) error { return b.run(t, goroutines) }}
}

// uncontendedRow allows a lock up to slowdown times sync.Mutex's time.
func uncontendedRow(name string, lock lockBench, slowdown float64) row {
	return row{
		name:  name,
		work:  "lock, increment and unlock in one goroutine",
		ours:  []contender{lock.with(1)},
		peers: []contender{syncMutexBench.with(1)},
		goals: []goal{
			floor.atMost(slowdown, timePerOp, syncMutex),
			noAllocation,
			aim.atMost(1, timePerOp, syncMutex),
		},
	}
}

// fifoLockRows sets strictly fair locks against a channel, which is as fair.
// sync.Mutex is not, and is there to show what fairness costs.
func fifoLockRows(pkg string, cPeer cLock, locks ...lockBench) []row {
	var rows []row
	for _, goroutines := range []int{8, 64, 1000} {
		r := row{
			name:   fmt.Sprintf("%s/contended-%d", pkg, goroutines),
			work:   fmt.Sprintf("lock, increment and unlock in %d goroutines; fairness is 1 if all get equal turns", goroutines),
			peers:  []contender{channelLockBench.with(goroutines), syncMutexBench.with(goroutines)},
			cPeers: cLocks(lockLoad{goroutines: goroutines}, untimed, cPeer),
			goals:  []goal{floor.atLeast(0.7, rate, channelLock), noAllocation, aim.atLeast(1.5, rate, channelLock)},
		}
		for _, lock := range locks {
			r.ours = append(r.ours, lock.with(goroutines))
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
func runLockers(t *trial, goroutines int, hold holder, loop func(guarded *int) (turns int)) error {
	guarded := isolated[int]()
	var arrivals sync.WaitGroup
	arrivals.Add(goroutines)
	awaitOthers := arrivals.Wait
	locker := func() int {
		arrivals.Done()
		hold(awaitOthers)
		return loop(guarded)
	}

	turns := t.run(slices.Repeat([]worker{locker}, goroutines)...)
	if goroutines > 1 {
		t.record(fairness, jainIndex(turns))
	}
	if total := sum(turns); *guarded != total {
		return fmt.Errorf("%d turns under the lock left the counter at %d", total, *guarded)
	}
	return nil
}

var syncMutexBench = lockBench{syncMutex, func(t *trial, goroutines int) error {
	mu := isolated[sync.Mutex]()
	return runLockers(t, goroutines, holderOf(mu), func(guarded *int) (turns int) {
		for ; t.wants(turns); turns++ {
			mu.Lock()
			*guarded++
			mu.Unlock()
		}
		return turns
	})
}}

var channelLockBench = lockBench{channelLock, func(t *trial, goroutines int) error {
	slot := make(chan struct{}, 1)
	hold := func(section func()) {
		slot <- struct{}{}
		section()
		<-slot
	}
	return runLockers(t, goroutines, hold, func(guarded *int) (turns int) {
		for ; t.wants(turns); turns++ {
			slot <- struct{}{}
			*guarded++
			<-slot
		}
		return turns
	})
}}
