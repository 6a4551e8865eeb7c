package scenario

import (
	"sync"
	"sync/atomic"

	"github.com/kernsync/kernsync/mcs"
	"github.com/kernsync/kernsync/stress/internal/torture"
)

var lockFaults = []torture.Fault{
	{Scenario: "ticket/exclusion", Flaw: "admits two", Setup: exclusion(newDoubleLock), Report: "two holders", Racy: true},
	{Scenario: "ticket/order", Flaw: "serves the newest waiter", Setup: fifoOrder(zero[stackLock]), Report: "unfair"},
	{Scenario: "mcs/lock-exclusion", Flaw: "admits two", Setup: nodeExclusion(newDoubleLock), Report: "two holders", Racy: true},
	{Scenario: "mcs/mutex-exclusion", Flaw: "TryLock always succeeds", Setup: exclusion(newForcedLock), Report: "two holders", Racy: true},
	{Scenario: "mcs/mutex-order", Flaw: "lets newcomers barge", Setup: fifoOrder(zero[bargingLock]), Report: "unfair"},
}

// A doubleLock has room for two holders.
type doubleLock chan struct{}

func newDoubleLock() doubleLock { return make(doubleLock, 2) }

func (l doubleLock) Lock()   { l <- struct{}{} }
func (l doubleLock) Unlock() { <-l }

func (l doubleLock) TryLock() bool {
	select {
	case l <- struct{}{}:
		return true
	default:
		return false
	}
}

func (l doubleLock) Acquire(*mcs.Node)         { l.Lock() }
func (l doubleLock) TryAcquire(*mcs.Node) bool { return l.TryLock() }
func (l doubleLock) Release(*mcs.Node)         { l.Unlock() }

// A forcedLock is sound until someone calls TryLock.
type forcedLock struct {
	holders int
	changed *sync.Cond
}

func newForcedLock() *forcedLock { return &forcedLock{changed: sync.NewCond(new(sync.Mutex))} }

func (l *forcedLock) Lock() {
	l.changed.L.Lock()
	defer l.changed.L.Unlock()
	for l.holders > 0 {
		l.changed.Wait()
	}
	l.holders++
}

func (l *forcedLock) TryLock() bool { l.add(1); return true }
func (l *forcedLock) Unlock()       { l.add(-1) }

func (l *forcedLock) add(holders int) {
	l.changed.L.Lock()
	defer l.changed.L.Unlock()
	l.holders += holders
	l.changed.Broadcast()
}

// A stackLock hands over directly, but to the waiter that came last.
type stackLock struct {
	mu      sync.Mutex
	held    bool
	waiters []chan struct{}
}

func (l *stackLock) Lock() {
	turn := make(chan struct{})
	l.mu.Lock()
	if l.held {
		l.waiters = append(l.waiters, turn)
	} else {
		l.held = true
		close(turn)
	}
	l.mu.Unlock()
	<-turn
}

func (l *stackLock) Unlock() {
	l.mu.Lock()
	defer l.mu.Unlock()
	if last := len(l.waiters) - 1; last >= 0 {
		close(l.waiters[last])
		l.waiters = l.waiters[:last]
	} else {
		l.held = false
	}
}

func (l *stackLock) IsContended() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return len(l.waiters) > 0
}

// A bargingLock is a sync.Mutex, which a running goroutine may take ahead of a
// parked one.
type bargingLock struct {
	sync.Mutex
	waiters atomic.Int32
}

func (l *bargingLock) Lock() {
	l.waiters.Add(1)
	l.Mutex.Lock()
	l.waiters.Add(-1)
}

func (l *bargingLock) IsContended() bool { return l.waiters.Load() > 0 }
