package rows

import (
	"github.com/kernsync/kernsync/bench/internal/harness"
	"github.com/kernsync/kernsync/mcs"
)

func mcsRows() []harness.Row {
	return append(
		[]harness.Row{
			uncontendedRow("mcs/uncontended-mutex", mcsMutexBench, 1.2).Against(ckMCS.with(1)),
			uncontendedRow("mcs/uncontended-lock", mcsLockBench, 1.5).Against(ckMCS.with(1)),
		},
		fifoLockRows("mcs", ckMCS, mcsMutexBench, mcsLockBench)...)
}

var mcsMutexBench = lockBench{"mcs.Mutex", func(t *harness.Trial, goroutines int) error {
	mu := harness.Isolated[mcs.Mutex]()
	return runLockers(t, goroutines, holderOf(mu), func(guarded *int) (turns int) {
		for ; t.Wants(turns); turns++ {
			mu.Lock()
			*guarded++
			mu.Unlock()
		}
		return turns
	})
}}

var mcsLockBench = lockBench{"mcs.Lock", func(t *harness.Trial, goroutines int) error {
	lock := harness.Isolated[mcs.Lock]()
	nodes := make(chan *mcs.Node, goroutines) // allocated before the clock starts
	for range goroutines {
		nodes <- harness.Isolated[mcs.Node]()
	}
	hold := func(section func()) {
		node := <-nodes
		lock.Acquire(node)
		section()
		lock.Release(node)
		nodes <- node
	}
	return runLockers(t, goroutines, hold, func(guarded *int) (turns int) {
		node := <-nodes
		for ; t.Wants(turns); turns++ {
			lock.Acquire(node)
			*guarded++
			lock.Release(node)
		}
		return turns
	})
}}
