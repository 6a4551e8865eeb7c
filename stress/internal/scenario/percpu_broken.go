package scenario

import (
	"runtime"
	"sync/atomic"

	"github.com/kernsync/kernsync/stress/internal/torture"
)

var percpuFaults = []torture.Fault{
	{Scenario: "percpu/sum", Flaw: "adds without pinning", Setup: exactSums(zero[unpinnedCounter]), Report: "wrong sum"},
}

// An unpinnedCounter can be preempted between reading its share and writing it.
type unpinnedCounter struct{ share atomic.Int64 }

func (c *unpinnedCounter) Sum() int64 { return c.share.Load() }

func (c *unpinnedCounter) Add(delta int64) {
	old := c.share.Load()
	runtime.Gosched()
	c.share.Store(old + delta)
}
