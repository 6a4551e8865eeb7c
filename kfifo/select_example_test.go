package kfifo_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"time"

	"github.com/kernsync/kernsync/kfifo"
)

// Gather items into batches, and flush on each tick and at the end.
func ExampleChan_Readable() {
	readings, err := kfifo.NewChan[int](1024)
	if err != nil {
		log.Fatal(err)
	}
	go func() {
		defer readings.Close()
		for n := range 100 {
			readings.Send(context.Background(), n)
		}
	}()

	var batch, stored []int
	flush := func() { stored, batch = append(stored, batch...), batch[:0] }
	ticker := time.NewTicker(10 * time.Millisecond)
	defer ticker.Stop()
	for !errors.Is(err, kfifo.ErrClosed) {
		select {
		case <-readings.Readable():
			var n int
			if n, err = readings.TryRecv(); err == nil { // ErrEmpty only means "ask again"
				batch = append(batch, n)
			}
		case <-ticker.C:
			flush()
		}
	}
	flush()
	fmt.Println("stored", len(stored), "readings")
	// Output: stored 100 readings
}
