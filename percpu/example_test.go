package percpu_test

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/kernsync/kernsync/percpu"
)

func ExampleCounter() {
	var bytesSent percpu.Counter
	var senders sync.WaitGroup
	for range 4 {
		senders.Go(func() {
			for range 10 {
				bytesSent.Add(1500)
			}
		})
	}
	senders.Wait() // from here on the sum is exact
	fmt.Println(bytesSent.Sum())
	// Output: 60000
}

func ExampleRWMutex() {
	var (
		mu       percpu.RWMutex // was a sync.RWMutex; nothing else changes
		routes   = map[string]string{"/": "home"}
		handlers sync.WaitGroup
	)
	for range 2 {
		handlers.Go(func() {
			mu.RLock()
			defer mu.RUnlock()
			fmt.Println(routes["/"])
		})
	}
	mu.Lock()
	routes["/about"] = "about"
	mu.Unlock()
	handlers.Wait()
	// Output:
	// home
	// home
}

func ExampleRWMutex_LockContext() {
	var mu percpu.RWMutex
	var slowReader sync.WaitGroup
	slowReader.Go(mu.RLock)
	slowReader.Wait()
	defer mu.RUnlock()

	ctx, cancel := context.WithTimeout(context.Background(), time.Millisecond)
	defer cancel()
	fmt.Println("writer:", mu.LockContext(ctx))

	// The writer has left the line. This reader need not wait, so the deadline does not matter.
	if err := mu.RLockContext(ctx); err == nil {
		defer mu.RUnlock()
		fmt.Println("reader: in")
	}
	// Output:
	// writer: context deadline exceeded
	// reader: in
}
