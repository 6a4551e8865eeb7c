package ticket_test

import (
	"fmt"
	"sync"

	"github.com/kernsync/kernsync/ticket"
)

func ExampleMutex() {
	var (
		mu      ticket.Mutex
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
