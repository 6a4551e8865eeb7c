package mcs_test

import (
	"fmt"
	"sync"

	"github.com/kernsync/kernsync/mcs"
)

func ExampleMutex() {
	var (
		mu      mcs.Mutex
		balance int
		tellers sync.WaitGroup
	)
	for range 4 {
		tellers.Go(func() {
			mu.Lock()
			defer mu.Unlock()
			balance += 25
		})
	}
	tellers.Wait()
	fmt.Println(balance)
	// Output: 100
}

func ExampleLock() {
	var (
		lock    mcs.Lock
		total   int
		workers sync.WaitGroup
	)
	for range 4 {
		workers.Go(func() {
			var node mcs.Node // one for each goroutine, used again and again
			for range 100 {
				lock.Acquire(&node)
				total++
				lock.Release(&node)
			}
		})
	}
	workers.Wait()
	fmt.Println(total)
	// Output: 400
}

// A goroutine needs a node for each lock that it holds at once.
func ExampleNode() {
	var (
		from, to         mcs.Lock
		fromNode, toNode mcs.Node
	)
	from.Acquire(&fromNode)
	if to.TryAcquire(&toNode) {
		fmt.Println("holding both")
		to.Release(&toNode)
	}
	from.Release(&fromNode)
	// Output: holding both
}
