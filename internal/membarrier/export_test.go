package membarrier

import (
	"sync/atomic"
	"testing"
)

// CountInterrupts registers, and counts the system calls made from then until the test ends.
func CountInterrupts(t *testing.T) *atomic.Int64 {
	calls := new(atomic.Int64)
	restart(t, func(command uintptr) (uintptr, bool) {
		calls.Add(1)
		return systemCall(command)
	})
	if !Await() {
		t.Skip("membarrier is not in use here")
	}
	calls.Store(0)
	return calls
}
