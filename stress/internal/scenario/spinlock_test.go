package scenario

import "sync"

var spinlockFaults = []fault{
	{scenario: "spinlock/mutex-exclusion", flaw: "admits two", setup: exclusion(newDoubleLock), report: "two holders", racy: true},
	{scenario: "spinlock/tas-exclusion", flaw: "TryLock always succeeds", setup: exclusion(newForcedLock), report: "two holders", racy: true},
	{scenario: "spinlock/rwmutex-exclusion", flaw: "does not wait for readers", setup: sharedExclusion(zero[uncountedReaders]), report: "writer beside a reader", racy: true},
}

// An uncountedReaders makes readers wait for a writer, but not the reverse.
type uncountedReaders struct{ sync.Mutex }

func (l *uncountedReaders) RLock()         { l.Lock(); defer l.Unlock() }
func (l *uncountedReaders) TryRLock() bool { return false }
func (l *uncountedReaders) RUnlock()       {}
