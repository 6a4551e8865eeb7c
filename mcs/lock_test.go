package mcs_test

import (
	"runtime"
	"sync"
	"testing"

	"github.com/kernsync/kernsync/internal/testing/locktest"
	"github.com/kernsync/kernsync/internal/testing/testkit"
	"github.com/kernsync/kernsync/mcs"
)

// A nodeLender makes a Lock fit the common suite. Nodes pass between goroutines
// and locks as soon as Release returns.
type nodeLender struct {
	lock mcs.Lock
	held *mcs.Node
}

var spareNodes = sync.Pool{New: func() any { return new(mcs.Node) }}

func (l *nodeLender) Lock() {
	n := spareNodes.Get().(*mcs.Node)
	l.lock.Acquire(n)
	l.held = n
}

func (l *nodeLender) TryLock() bool {
	n := spareNodes.Get().(*mcs.Node)
	if !l.lock.TryAcquire(n) {
		spareNodes.Put(n)
		return false
	}
	l.held = n
	return true
}

func (l *nodeLender) Unlock() {
	n := l.held
	l.lock.Release(n)
	spareNodes.Put(n)
}

func TestNodeIsReusableAtOnceOnAnyLock(t *testing.T) {
	const goroutines = 4
	rounds := testkit.Scale(10_000)
	var locks [2]mcs.Lock
	var entries [2]int
	testkit.Run(t, testkit.Copies(goroutines, func() {
		var n mcs.Node
		for i := range rounds {
			locks[i%2].Acquire(&n)
			entries[i%2]++
			if i%7 == 0 {
				runtime.Gosched()
			}
			locks[i%2].Release(&n)
		}
	})...)
	if each := goroutines * rounds / 2; entries != [2]int{each, each} {
		t.Errorf("entries = %v, want %d each", entries, each)
	}
}

func TestIsLockedLastsThroughAHandOver(t *testing.T) {
	var l mcs.Lock
	var first, second mcs.Node
	expect := func(when string, want bool) {
		t.Helper()
		if got := l.IsLocked(); got != want {
			t.Errorf("IsLocked %s = %v", when, got)
		}
	}
	expect("at first", false)
	l.Acquire(&first)
	expect("with a holder", true)
	waiter := testkit.Go(func() { l.Acquire(&second) })
	testkit.AwaitParked(t, 1)
	l.Release(&first)
	expect("while it passes to a waiter", true)
	testkit.Wait(t, waiter)
	l.Release(&second)
	expect("in the end", false)
}

func TestMisuseLeavesLockHeldAndUsable(t *testing.T) {
	var l mcs.Lock
	var holder, other mcs.Node
	l.Acquire(&holder)
	testkit.Panics(t, "mcs: nil Node", func() { l.Acquire(nil) })
	testkit.Panics(t, "mcs: nil Node", func() { l.TryAcquire(nil) })
	testkit.Panics(t, "mcs: nil Node", func() { l.Release(nil) })
	testkit.Panics(t, "mcs: Node is already in use", func() { l.Acquire(&holder) })

	waiter := testkit.Go(func() { l.Acquire(&other) })
	testkit.AwaitParked(t, 1)
	testkit.Run(t, func() { l.Release(&holder) })
	testkit.Wait(t, waiter)
	testkit.Run(t, func() { l.Release(&other) })
	if !l.TryAcquire(&holder) {
		t.Error("the lock is not free in the end")
	}
}

func TestLock(t *testing.T) {
	locktest.Run(t, locktest.Subject{
		New:         func() locktest.Locker { return &nodeLender{held: new(mcs.Node)} },
		FIFO:        true,
		UnlockPanic: "mcs: release of unlocked Lock",
	})
}
