package testkit

import (
	"bytes"
	"fmt"
	"runtime"
)

// Parked returns how many goroutines are asleep in package park. It stops the
// world, and shows the race detector no order.
func Parked() (n int) {
	for stack := range bytes.SplitSeq(stacks(), []byte("\n\n")) {
		state, frames, _ := bytes.Cut(stack, []byte("\n"))
		blocked := bytes.Contains(state, []byte("[sync.Mutex.Lock")) || bytes.Contains(state, []byte("[chan receive")) ||
			bytes.Contains(state, []byte("[select"))
		if blocked && bytes.Contains(frames, []byte("park.(*Parker).Park(")) {
			n++
		}
	}
	return n
}

// AwaitParked waits until exactly n goroutines are asleep in package park.
func AwaitParked(t TB, n int) {
	t.Helper()
	Eventually(t, fmt.Sprint(n, " parked goroutines"), func() bool { return Parked() == n })
}

// Relays returns how many goroutines package park has started to sleep in a waiter's place.
func Relays() int { return bytes.Count(stacks(), []byte("park.relay(")) }

func stacks() []byte {
	for size := 16 << 10; ; size *= 8 {
		buf := make([]byte, size)
		if n := runtime.Stack(buf, true); n < size {
			return buf[:n]
		}
	}
}
