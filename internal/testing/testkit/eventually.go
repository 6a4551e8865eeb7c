package testkit

import (
	"runtime"
	"time"
)

// Eventually waits until cond reports true, and ends the test if it never does.
func Eventually(t TB, what string, cond func() bool) {
	t.Helper()
	if !poll(cond) {
		t.Fatalf("waited %v for %s:\n%.8000s", timeout, what, stacks())
	}
}

func poll(cond func() bool) bool {
	const yields = 4 // most conditions need only that another goroutine runs
	deadline := time.Now().Add(timeout)
	for round := 0; time.Now().Before(deadline); round++ {
		if round < yields {
			runtime.Gosched()
		} else {
			time.Sleep(time.Millisecond)
		}
		if cond() {
			return true
		}
	}
	return false
}
