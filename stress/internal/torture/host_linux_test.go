package torture

import (
	"slices"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/kernsync/kernsync/stress/internal/topology"
)

func TestThreadsAreBoundAndSetFree(t *testing.T) {
	var allowed unix.CPUSet
	if err := unix.SchedGetaffinity(0, &allowed); err != nil || allowed.Count() < 2 {
		t.Skip("there is no other CPU to move to")
	}
	anyBound := func() bool {
		return slices.ContainsFunc(topology.Threads(), func(thread int) bool {
			var bound unix.CPUSet
			return unix.SchedGetaffinity(thread, &bound) == nil && bound != allowed
		})
	}
	disturbUntil(t, moveThreads, anyBound)
	if anyBound() {
		t.Error("a thread was left bound")
	}
}
