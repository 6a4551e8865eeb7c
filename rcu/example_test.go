package rcu_test

import (
	"fmt"
	"sync"

	"github.com/kernsync/kernsync/rcu"
)

func ExamplePointer() {
	type config struct{ retries int }
	var current rcu.Pointer[config]
	current.Assign(&config{retries: 3})

	seen := current.Dereference()
	next := *seen // read, copy, update
	next.retries = 5
	current.Assign(&next)

	fmt.Println(seen.retries, current.Dereference().retries)
	// Output: 3 5
}

func ExampleToy() {
	type connection struct{ closed bool }
	var (
		toy     rcu.Toy
		current rcu.Pointer[connection]
		reader  sync.WaitGroup
	)
	current.Assign(new(connection))

	reader.Go(func() {
		toy.ReadLock()
		defer toy.ReadUnlock()
		fmt.Println("closed under the reader:", current.Dereference().closed)
	})

	old := current.Swap(new(connection)) // publish,
	toy.Synchronize()                    // wait,
	old.closed = true                    // and only then retire

	reader.Wait()
	// Output: closed under the reader: false
}
