package scenario

import (
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/kernsync/kernsync/seqlock"
	"github.com/kernsync/kernsync/stress/internal/torture"
)

var seqlockFaults = []torture.Fault{
	{Scenario: "seqlock/count", Flaw: "never retries", Setup: countedReads(zero[trustingCount]), Report: "torn snapshot: a retrying"},
	{Scenario: "seqlock/lock", Flaw: "never retries", Setup: lockedReads(zero[trustingLock]), Report: "torn snapshot: a retrying"},
	{Scenario: "seqlock/lock", Flaw: "exclusive readers take no lock", Setup: lockedReads(zero[openLock]), Report: "torn snapshot: an exclusive"},
	{Scenario: "seqlock/value-store", Flaw: "tears", Setup: storedSnapshots(zero[tearingValue]), Report: "torn snapshot"},
	{Scenario: "seqlock/value-store", Flaw: "keeps only the first write", Setup: storedSnapshots(zero[frozenValue]), Report: "lost write"},
	{Scenario: "seqlock/value-update", Flaw: "updates outside the lock", Setup: updatedSnapshots(zero[unlockedUpdate]), Report: "lost write|stale snapshot"},
	{Scenario: "seqlock/latch-store", Flaw: "reads the older copy", Setup: storedSnapshots(zero[laggingLatch]), Report: "stale snapshot|lost write"},
	{Scenario: "seqlock/latch-update", Flaw: "reads the older copy", Setup: updatedSnapshots(zero[laggingLatch]), Report: "stale snapshot"},
	{Scenario: "seqlock/value-pointers", Flaw: "frees what it replaces", Setup: collectedPointers(freeing(zero[seqlock.Value[pointerRow]])), Report: "freed too soon"},
	{Scenario: "seqlock/latch-pointers", Flaw: "frees what it replaces", Setup: collectedPointers(freeing(zero[seqlock.Latch[pointerRow]])), Report: "freed too soon"},
}

type trustingCount struct{ seqlock.Count }

func (*trustingCount) ReadRetry(seqlock.Seq) bool { return false }

type trustingLock struct{ seqlock.Lock }

func (*trustingLock) ReadRetry(seqlock.Seq) bool { return false }

type openLock struct{ seqlock.Lock }

func (*openLock) ReadLockExcl()   {}
func (*openLock) ReadUnlockExcl() {}

// A tearingValue copies a snapshot out in two steps.
type tearingValue struct{ seqlock.Value[snapshot] }

func (v *tearingValue) Load() snapshot {
	s := v.Value.Load()
	runtime.Gosched()
	s.label = v.Value.Load().label
	return s
}

type frozenValue struct {
	seqlock.Value[snapshot]
	once sync.Once
}

func (v *frozenValue) Store(s snapshot) { v.once.Do(func() { v.Value.Store(s) }) }

type unlockedUpdate struct{ seqlock.Value[snapshot] }

func (v *unlockedUpdate) Update(change func(snapshot) snapshot) { v.Store(change(v.Load())) }

// A laggingLatch sends every other reader to a copy that no write reaches.
type laggingLatch struct {
	seqlock.Latch[snapshot]
	loads atomic.Uint32
}

func (l *laggingLatch) Load() snapshot {
	if l.loads.Add(1)%2 == 0 {
		return snapshotOf(tally{})
	}
	return l.Latch.Load()
}

// A freeingHolder overwrites the objects of the row that it replaces, as the allocator would
// once they were freed. Really freeing them would kill the process.
type freeingHolder struct{ pointerHolder }

func freeing[H pointerHolder](newHolder func() H) func() freeingHolder {
	return func() freeingHolder { return freeingHolder{newHolder()} }
}

func (h freeingHolder) Store(row pointerRow) {
	old := h.Load()
	h.pointerHolder.Store(row)
	for _, o := range old.objects {
		if o != nil {
			o.stamp.Store(0)
		}
	}
}
