package testkit

import (
	"errors"
	"runtime"
	"runtime/debug"
	"testing"
	"time"
)

// Idle checks that the process uses next to no CPU while the caller sleeps.
func Idle(t testing.TB) {
	t.Helper()
	const window, limit = 120 * time.Millisecond, 20 * time.Millisecond
	// Otherwise the runtime may spend the window returning an earlier test's memory.
	debug.FreeOSMemory()
	before := CPUTime(t)
	time.Sleep(window)
	if used := CPUTime(t) - before; used > limit {
		t.Errorf("used %v of CPU in %v of waiting, want at most %v", used, window, limit)
	}
}

// CPUTime returns the user and system time of the process. It skips the test on
// a system that does not tell.
func CPUTime(t testing.TB) time.Duration {
	t.Helper()
	used, err := cpuTime()
	if errors.Is(err, errors.ErrUnsupported) {
		t.Skip("no CPU time on " + runtime.GOOS)
	}
	if err != nil {
		t.Fatalf("reading the CPU time: %v", err)
	}
	return used
}
