package percpu_test

import (
	"fmt"
	"sync"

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
