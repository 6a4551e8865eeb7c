package kref_test

import (
	"fmt"
	"sync"

	"github.com/kernsync/kernsync/kref"
)

func ExampleRef() {
	var conn struct{ refs kref.Ref }
	hangUp := func() { fmt.Println("closed") }
	conn.refs.Init() // the maker's reference

	var requests sync.WaitGroup
	for range 2 {
		conn.refs.Get() // before the goroutine starts, while the maker still has its own
		requests.Go(func() {
			defer conn.refs.Put(hangUp)
			fmt.Println("served")
		})
	}
	conn.refs.Put(hangUp)
	requests.Wait()
	fmt.Println("usable:", conn.refs.GetUnlessZero())
	// Output:
	// served
	// served
	// closed
	// usable: false
}
