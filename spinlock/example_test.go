package spinlock_test

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/kernsync/kernsync/spinlock"
)

func ExampleMutex() {
	var (
		mu      spinlock.Mutex
		hits    = map[string]int{}
		clients sync.WaitGroup
	)
	for _, page := range []string{"/", "/about", "/"} {
		clients.Go(func() {
			mu.Lock()
			defer mu.Unlock()
			hits[page]++
		})
	}
	clients.Wait()
	fmt.Println(hits)
	// Output: map[/:2 /about:1]
}

func ExampleMutex_LockContext() {
	var mu spinlock.Mutex
	serve := func() error {
		ctx, cancel := context.WithTimeout(context.Background(), time.Millisecond)
		defer cancel()
		if err := mu.LockContext(ctx); err != nil {
			return err // without the lock
		}
		defer mu.Unlock()
		return nil
	}
	var slowHolder sync.WaitGroup
	slowHolder.Go(mu.Lock)
	slowHolder.Wait()
	fmt.Println(serve())
	mu.Unlock()
	fmt.Println(serve())
	// Output:
	// context deadline exceeded
	// <nil>
}

func ExampleRWMutex() {
	var (
		mu               spinlock.RWMutex
		current, savings = 100, 0
		clerks           sync.WaitGroup
	)
	for range 2 {
		clerks.Go(func() {
			mu.Lock()
			defer mu.Unlock()
			current -= 10
			savings += 10
		})
		clerks.Go(func() {
			mu.RLock()
			defer mu.RUnlock()
			fmt.Println("total:", current+savings) // never half a transfer
		})
	}
	clerks.Wait()
	// Output:
	// total: 100
	// total: 100
}

// At four bytes, every element of a large table can have a lock of its own.
func ExampleTAS() {
	var buckets [1024]struct {
		mu    spinlock.TAS
		count int32
	}
	var workers sync.WaitGroup
	for _, key := range []int{7, 500, 7} {
		workers.Go(func() {
			b := &buckets[key]
			b.mu.Lock()
			defer b.mu.Unlock()
			b.count++
		})
	}
	workers.Wait()
	fmt.Println(buckets[7].count, buckets[500].count)
	// Output: 2 1
}
