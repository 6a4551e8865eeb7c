package main

import "github.com/kernsync/kernsync/mcs"

func mcsRows() []row {
	return append(
		[]row{
			uncontendedRow("mcs/uncontended-mutex", mcsMutexBench, 1.2).against(ckMCS.with(1)),
			uncontendedRow("mcs/uncontended-lock", mcsLockBench, 1.5).against(ckMCS.with(1)),
		},
		fifoLockRows("mcs", ckMCS, mcsMutexBench, mcsLockBench)...)
}

var mcsMutexBench = lockBench{"mcs.Mutex", func(t *trial, goroutines int) error {
	mu := isolated[mcs.Mutex]()
	return runLockers(t, goroutines, holderOf(mu), func(guarded *int) (turns int) {
		for ; t.wants(turns); turns++ {
			mu.Lock()
			*guarded++
			mu.Unlock()
		}
		return turns
	})
}}

var mcsLockBench = lockBench{"mcs.Lock", func(t *trial, goroutines int) error {
	lock := isolated[mcs.Lock]()
	nodes := make(chan *mcs.Node, goroutines) // allocated before the clock starts
	for range goroutines {
		nodes <- isolated[mcs.Node]()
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
		for ; t.wants(turns); turns++ {
			lock.Acquire(node)
			*guarded++
			lock.Release(node)
		}
		return turns
	})
}}
