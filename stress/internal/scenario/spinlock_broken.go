package scenario

import (
	"sync"
	"sync/atomic"

	"github.com/kernsync/kernsync/stress/internal/torture"
)

var spinlockFaults = []torture.Fault{
	{Scenario: "spinlock/mutex-exclusion", Flaw: "admits two", Setup: exclusion(newDoubleLock), Report: "two holders", Racy: true},
	{Scenario: "spinlock/mutex-wake", Flaw: "forgets a sleeper", Setup: loneWaiter(newForgetfulLock), Report: "hang", Stall: shortStall},
	{Scenario: "spinlock/tas-exclusion", Flaw: "TryLock always succeeds", Setup: exclusion(newForcedLock), Report: "two holders", Racy: true},
	{Scenario: "spinlock/rwmutex-exclusion", Flaw: "does not wait for readers", Setup: sharedExclusion(zero[uncountedReaders]), Report: "writer beside a reader", Racy: true},
	{Scenario: "spinlock/mutex-cancel", Flaw: "a waiter that gives up still gets the lock", Setup: cancelledWaits(zero[abandonedLock]), Report: "hang", Stall: shortStall},
	{Scenario: "spinlock/rwmutex-cancel", Flaw: "a writer that gives up still bars readers", Setup: quittingWriters(zero[lingeringWriter]), Report: "hang", Stall: shortStall},
}

// An uncountedReaders makes readers wait for a writer, but not the reverse.
type uncountedReaders struct{ sync.Mutex }

func (l *uncountedReaders) RLock()         { l.Lock(); defer l.Unlock() }
func (l *uncountedReaders) TryRLock() bool { return false }
func (l *uncountedReaders) RUnlock()       {}

// A forgetfulLock waits on a flakyBell.
type forgetfulLock struct {
	held atomic.Bool
	bell *flakyBell
}

func newForgetfulLock() *forgetfulLock { return &forgetfulLock{bell: newFlakyBell()} }

func (l *forgetfulLock) Lock()   { l.bell.await(func() bool { return !l.held.Swap(true) }) }
func (l *forgetfulLock) Unlock() { l.held.Store(false); l.bell.ring() }
