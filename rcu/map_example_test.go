package rcu_test

import (
	"fmt"
	"maps"
	"sync"

	"github.com/kernsync/kernsync/rcu"
)

// Count each user's open connections, and forget a user who has none.
func ExampleMap_Compute() {
	var open rcu.Map[string, int]
	add := func(user string, delta int) {
		open.Compute(user, func(n int, _ bool) (int, bool) { return n + delta, n+delta != 0 })
	}

	var connections sync.WaitGroup
	for _, user := range []string{"ada", "bob", "ada", "ada"} {
		connections.Go(func() { add(user, +1) })
	}
	connections.Wait()
	add("bob", -1)

	fmt.Println(maps.Collect(open.All()))
	// Output: map[ada:3]
}
