package scenario

import (
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/kernsync/kernsync/seqlock"
)

var seqlockFaults = []fault{
	{scenario: "seqlock/count", flaw: "never retries", setup: countedReads(zero[trustingCount]), report: "torn snapshot: a retrying"},
	{scenario: "seqlock/lock", flaw: "never retries", setup: lockedReads(zero[trustingLock]), report: "torn snapshot: a retrying"},
	{scenario: "seqlock/lock", flaw: "exclusive readers take no lock", setup: lockedReads(zero[openLock]), report: "torn snapshot: an exclusive"},
	{scenario: "seqlock/value-store", flaw: "tears", setup: storedSnapshots(zero[tearingValue]), report: "torn snapshot"},
	{scenario: "seqlock/value-store", flaw: "keeps only the first write", setup: storedSnapshots(zero[frozenValue]), report: "lost write"},
	{scenario: "seqlock/value-update", flaw: "updates outside the lock", setup: updatedSnapshots(zero[unlockedUpdate]), report: "lost write|stale snapshot"},
	{scenario: "seqlock/latch-store", flaw: "reads the older copy", setup: storedSnapshots(zero[laggingLatch]), report: "stale snapshot|lost write"},
	{scenario: "seqlock/latch-update", flaw: "reads the older copy", setup: updatedSnapshots(zero[laggingLatch]), report: "stale snapshot"},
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
