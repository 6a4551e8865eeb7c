package arch_test

import (
	"fmt"
	"runtime"
	"sync"

	"github.com/kernsync/kernsync/arch"
)

// A release store publishes what came before it to whoever acquires its value.
func Example() {
	var (
		data  string
		ready arch.Uint32
	)
	go func() {
		data = "hello"
		ready.StoreRelease(1)
	}()

	for ready.LoadAcquire() == 0 {
		runtime.Gosched()
	}
	fmt.Println(data)
	// Output: hello
}

// Each side raises its flag and then looks at the other's. Without the barriers
// both could see 0, even on x86.
func ExampleLightMb() {
	var working, stopping arch.Uint32
	var sawStopping, sawWorking bool

	var wg sync.WaitGroup
	wg.Go(func() { // the side that runs often
		working.WriteOnce(1)
		arch.LightMb()
		sawStopping = stopping.ReadOnce() == 1
	})
	wg.Go(func() { // the side that runs rarely
		stopping.WriteOnce(1)
		arch.HeavyMb()
		sawWorking = working.ReadOnce() == 1
	})
	wg.Wait()
	fmt.Println(sawStopping || sawWorking)
	// Output: true
}
