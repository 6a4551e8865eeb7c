//go:build kernsync_lockdep

package lockdep_test

import (
	"runtime"
	"sync"
	"testing"
	"time"

	"github.com/kernsync/kernsync/internal/testing/testkit"
	"github.com/kernsync/kernsync/rcu"
	"github.com/kernsync/kernsync/spinlock"
)

func TestTryLockAddsNoOrder(t *testing.T) {
	var a, b spinlock.Mutex
	tried := funcLocker{func() { a.TryLock() }, a.Unlock}
	expect(t, reportsOf(t, nested(&a, &b), nested(&b, tried), nested(tried, &b)))
}

func TestLockThatIsHandedOnOrdersNothing(t *testing.T) {
	for name, newLock := range everyLock {
		t.Run(name, func(t *testing.T) {
			l, other := newLock(), new(spinlock.Mutex)
			expect(t, reportsOf(t, func() {
				l.Lock()
				nested(other)()
				testkit.Run(t, l.Unlock)
				nested(other, l)()
			}))
		})
	}
}

// Time passes in the bubble only while the second Lock naps, so the Unlock comes within its grace.
func TestLockMayBeAwaitedByWhoeverHandedItOn(t *testing.T) {
	var m spinlock.Mutex
	expect(t, reportsOf(t, inBubble(t, func() {
		m.Lock()
		go func() {
			time.Sleep(40 * time.Millisecond)
			m.Unlock()
		}()
		nested(&m)()
	})))
}

func TestTokenMayBeHandedOn(t *testing.T) {
	var d rcu.Domain
	var m spinlock.Mutex
	expect(t, reportsOf(t, inBubble(t, func() {
		token := d.ReadLock()
		nested(&m)()
		time.AfterFunc(time.Millisecond, func() { d.ReadUnlock(token) })
		d.Synchronize()
		under(&m, d.Synchronize)()
	})))
}

// The runtime gives a dead goroutine's descriptor to the next one.
func TestGoroutineInheritsNoLock(t *testing.T) {
	testkit.SetProcs(t, 1)
	for range 100 {
		var left, other spinlock.Mutex
		expect(t, reportsOf(t, nested(&other, &left), left.Lock, nested(&other), nested(&other)))
	}
}

func TestCondIsNoProblem(t *testing.T) {
	var outer, m spinlock.Mutex
	cond, turn := sync.NewCond(&m), 0
	player := func(me int) func() {
		return under(&m, func() {
			for range 100 {
				for turn != me {
					cond.Wait()
				}
				turn = 1 - me
				cond.Signal()
			}
		})
	}
	expect(t, reportsOf(t, func() { testkit.Run(t, under(&outer, player(0)), player(1)) }))
}

func TestNewLockAtADeadOnesAddress(t *testing.T) {
	var a, b spinlock.Mutex
	expect(t, reportsOf(t, nested(&a, &b), func() { b = spinlock.Mutex{} }, nested(&b, &a)))
}

func TestDeadLocksAndGoroutinesAreForgotten(t *testing.T) {
	heap := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	var outer, inner spinlock.Mutex
	before := heap()
	expect(t, reportsOf(t, func() {
		for range testkit.Scale(20_000) {
			testkit.Run(t, func() {
				for range 100 {
					nested(&outer, new(spinlock.Mutex), &inner)()
				}
				new(spinlock.Mutex).Lock()
			})
		}
	}))
	testkit.Eventually(t, "the heap to shrink back", func() bool { return heap()-before < 256<<10 })
	runtime.KeepAlive(&outer)
	runtime.KeepAlive(&inner)
}

func TestReadLockMayBeHandedToAWorkerThatOthersStarted(t *testing.T) {
	var rw spinlock.RWMutex
	expect(t, reportsOf(t, inBubble(t, func() {
		var wg sync.WaitGroup
		wg.Go(func() { rw.RLock(); nested(rw.RLocker())() })
		wg.Go(func() { time.Sleep(time.Millisecond); rw.RUnlock() })
		wg.Wait()
	})))
}
