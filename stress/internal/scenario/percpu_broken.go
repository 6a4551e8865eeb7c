package scenario

import (
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/kernsync/kernsync/stress/internal/torture"
)

var percpuFaults = []torture.Fault{
	{Scenario: "percpu/sum", Flaw: "adds without pinning", Setup: exactSums(zero[unpinnedCounter]), Report: "wrong sum"},
	{Scenario: "percpu/rwmutex-exclusion", Flaw: "loses count of readers once they spread", Setup: calmSpells(zero[ungatheredLock]), Report: "writer beside a reader", Racy: true},
	{Scenario: "percpu/rwmutex-cancel", Flaw: "a reader that gives up reports success", Setup: cancelledSharedWaits(zero[boastfulReaders]), Report: "writer beside a reader", Racy: true},
}

// An unpinnedCounter can be preempted between reading its share and writing it.
type unpinnedCounter struct{ share atomic.Int64 }

func (c *unpinnedCounter) Sum() int64 { return c.share.Load() }

func (c *unpinnedCounter) Add(delta int64) {
	old := c.share.Load()
	runtime.Gosched()
	c.share.Store(old + delta)
}

// An ungatheredLock is sound while writes are frequent. After a calm spell a writer does not wait for readers.
type ungatheredLock struct {
	gate          sync.Mutex
	readers, calm atomic.Int64
}

func (l *ungatheredLock) RLock() {
	l.gate.Lock()
	defer l.gate.Unlock()
	l.readers.Add(1)
	l.calm.Add(1)
}

func (l *ungatheredLock) Lock() {
	l.gate.Lock()
	for spread := l.calm.Swap(0) > 1000; !spread && l.readers.Load() > 0; {
		runtime.Gosched()
	}
}

func (l *ungatheredLock) RUnlock()       { l.readers.Add(-1) }
func (l *ungatheredLock) Unlock()        { l.gate.Unlock() }
func (l *ungatheredLock) TryLock() bool  { return false }
func (l *ungatheredLock) TryRLock() bool { return false }
