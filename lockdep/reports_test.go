//go:build kernsync_lockdep

package lockdep_test

import (
	"context"
	"regexp"
	"strings"
	"sync"
	"testing"

	"pgregory.net/rapid"

	"github.com/kernsync/kernsync/internal/testing/testkit"
	"github.com/kernsync/kernsync/lockdep"
	"github.com/kernsync/kernsync/percpu"
	"github.com/kernsync/kernsync/rcu"
	"github.com/kernsync/kernsync/seqlock"
	"github.com/kernsync/kernsync/spinlock"
)

func TestOppositeOrdersAreReportedOnceForAnyTwoLocks(t *testing.T) {
	for nameA, newA := range everyLock {
		for nameB, newB := range everyLock {
			t.Run(nameA+","+nameB, func(t *testing.T) {
				a, b := newA(), newB()
				expect(t, reportsOf(t, nested(a, b), nested(b, a), nested(b, a), nested(a, b)), lockdep.Cycle)
			})
		}
	}
}

func TestLongCycleNamesEveryLock(t *testing.T) {
	var locks [100]spinlock.Mutex
	var steps []func()
	for i := range locks {
		steps = append(steps, nested(&locks[i], &locks[(i+1)%len(locks)]))
	}
	reports := reportsOf(t, steps...)
	expect(t, reports, lockdep.Cycle)
	if r := reports[0]; len(r.Locks) != len(locks) || len(r.Stacks) != 2*len(locks) {
		t.Errorf("the report has %d locks and %d stacks", len(r.Locks), len(r.Stacks))
	}
}

func TestReportComesJustWhenAPairClosesACycle(t *testing.T) {
	const n = 6
	rapid.Check(t, func(t *rapid.T) {
		var locks [n]spinlock.Mutex
		var seen, leadsTo [n][n]bool
		for range 12 {
			pair := rapid.SliceOfNDistinct(rapid.IntRange(0, n-1), 2, 2, rapid.ID).Draw(t, "pair")
			a, b := pair[0], pair[1]
			want := leadsTo[b][a] && !seen[a][b]
			if got := reportsOf(t, nested(&locks[a], &locks[b])); len(got) > 1 || (len(got) == 1) != want {
				t.Fatalf("%d then %d drew %d reports; a new cycle: %v", a, b, len(got), want)
			}
			if seen[a][b] = true; leadsTo[b][a] {
				continue
			}
			for i := range n {
				for j := range n {
					leadsTo[i][j] = leadsTo[i][j] || (i == a || leadsTo[i][a]) && (j == b || leadsTo[b][j])
				}
			}
		}
	})
}

func TestTakingALockTwice(t *testing.T) {
	for name, newLock := range everyLock {
		t.Run(name, func(t *testing.T) {
			l := newLock()
			expect(t, reportsOf(t, nested(l, l)), lockdep.Relock)
		})
	}
	rw := new(spinlock.RWMutex)
	expect(t, reportsOf(t, nested(rw.RLocker(), rw), nested(rw, rw.RLocker())), lockdep.Relock, lockdep.Relock)
	expect(t, reportsOf(t, nested(rw.RLocker(), rw.RLocker()), nested(rw.RLocker(), rw.RLocker())), lockdep.Relock)
	var v seqlock.Value[int]
	expect(t, reportsOf(t, func() { v.Update(func(int) int { v.Store(1); return 2 }) }), lockdep.Relock)
}

func TestWaitsWithAContextAddOrder(t *testing.T) {
	m, rw, spread := new(spinlock.Mutex), new(spinlock.RWMutex), new(percpu.RWMutex)
	for _, l := range []struct {
		lock   func(context.Context) error
		unlock func()
	}{{m.LockContext, m.Unlock}, {rw.LockContext, rw.Unlock}, {rw.RLockContext, rw.RUnlock},
		{spread.LockContext, spread.Unlock}, {spread.RLockContext, spread.RUnlock}} {
		a, b := new(spinlock.Mutex), funcLocker{func() { l.lock(t.Context()) }, l.unlock}
		expect(t, reportsOf(t, nested(a, b), nested(b, a)), lockdep.Cycle)
	}
}

func TestClassesShareTheirHistory(t *testing.T) {
	type account struct{ spinlock.RWMutex }
	var alice, bob account
	var ledger spinlock.Mutex
	class := newClass("account")
	lockdep.SetClass(&alice, class)
	lockdep.SetClass(bob.RLocker(), class)
	expect(t, reportsOf(t, nested(&alice, &ledger), nested(&ledger, &bob)), lockdep.Cycle)
	expect(t, reportsOf(t, under(&alice, func() { lockdep.Nest(&bob); nested(&bob)() })))
	expect(t, reportsOf(t, nested(&alice, &bob)), lockdep.Cycle)
}

func TestWaitingForOneself(t *testing.T) {
	for name, f := range map[string]func(*rcu.Domain){
		"Synchronize":        func(d *rcu.Domain) { d.Read(d.Synchronize) },
		"SynchronizeContext": func(d *rcu.Domain) { d.Read(func() { d.SynchronizeContext(t.Context()) }) },
		"Barrier":            func(d *rcu.Domain) { d.Read(d.Barrier) },
		"CallWait":           func(d *rcu.Domain) { d.Read(func() { d.CallWait(t.Context(), func() {}) }) },
		"in a callback":      func(d *rcu.Domain) { d.Call(d.Barrier); d.Barrier() },
		"Reader":             func(d *rcu.Domain) { under(d.NewReader(), d.Synchronize)() },
		"Toy":                func(*rcu.Domain) { var toy rcu.Toy; toy.ReadLock(); toy.Synchronize() },
		"seqlock":            func(*rcu.Domain) { var l seqlock.Lock; l.WriteLock(); l.ReadBegin() },
	} {
		t.Run(name, func(t *testing.T) {
			expect(t, reportsOf(t, func() { f(new(rcu.Domain)) }), lockdep.SelfWait)
		})
	}
}

func TestWaitingWithALockThatTheAwaitedTake(t *testing.T) {
	var d rcu.Domain
	var c seqlock.Count
	var readers, callbacks, writers spinlock.Mutex
	inSection := func() { d.Read(nested(&readers)) }
	inCallback := func() { d.Call(nested(&callbacks)); d.Barrier() }
	inWrite := func() { c.WriteBegin(); nested(&writers)(); c.WriteEnd() }
	expect(t, reportsOf(t, inSection, inCallback, inWrite, under(&readers, inWrite), under(&callbacks, d.Synchronize)))
	expect(t, reportsOf(t, under(&readers, d.Synchronize)), lockdep.Cycle)
	expect(t, reportsOf(t, under(&callbacks, d.Barrier)), lockdep.Cycle)
	expect(t, reportsOf(t, under(&writers, func() { c.ReadBegin() })), lockdep.Cycle)
}

func TestAssertHeld(t *testing.T) {
	var m spinlock.Mutex
	var rw percpu.RWMutex
	assert := func(l sync.Locker) func() { return func() { lockdep.AssertHeld(l) } }
	expect(t, reportsOf(t, under(&m, assert(&m)), under(rw.RLocker(), assert(&rw))))
	expect(t, reportsOf(t, assert(&rw), assert(&rw)), lockdep.NotHeld)
	expect(t, reportsOf(t, m.Lock, assert(&m)), lockdep.NotHeld)
}

func TestBadArgumentsPanic(t *testing.T) {
	testkit.Panics(t, "lockdep: the lock is not one of this module's", func() { lockdep.AssertHeld(new(sync.Mutex)) })
	testkit.Panics(t, "lockdep: a class needs a name", func() { lockdep.SetClass(new(spinlock.Mutex), "") })
}

func TestReportsInABubble(t *testing.T) {
	var a, b spinlock.Mutex
	expect(t, reportsOf(t, inBubble(t, nested(&a, &b)), inBubble(t, nested(&b, &a))), lockdep.Cycle)
}

func TestReportReadsWell(t *testing.T) {
	var a, b spinlock.Mutex
	class := newClass("a\n\x1b[31m")
	lockdep.SetClass(&a, class)
	reports := reportsOf(t, nested(&a, &b), nested(&b, &a))
	expect(t, reports, lockdep.Cycle)
	text := strings.NewReplacer(reports[0].Locks[0], "A", reports[0].Locks[1], "B").Replace(reports[0].String())
	want := regexp.MustCompile(`^lockdep: possible deadlock: a cycle in the order of waiting, A -> B -> A

    \(1\) locks A
 {20,}\(2\) locks B
    \(3\) waits for B
 {20,}\(4\) waits for A

\(1\) goroutine \d+ locks A:
    \S+lockdep_test.\S*nested\S+
        \S+helpers_test.go:\d+
`)
	if !want.MatchString(text) || strings.Contains(text, "spinlock") {
		t.Errorf("the report reads:\n%s", text)
	}
	if locks := reports[0].Locks; !strings.HasPrefix(locks[0], `"a\n\x1b[31m`) || !strings.HasPrefix(locks[1], "lock@helpers_test.go:") {
		t.Errorf("the locks are called %q", locks)
	}
}

func TestNestCoversTheNextTakingOfItsLock(t *testing.T) {
	var alice, bob, log spinlock.Mutex
	class := newClass("account")
	lockdep.SetClass(&alice, class)
	lockdep.SetClass(&bob, class)
	nest := func(between func()) func() {
		return under(&alice, func() { lockdep.Nest(&bob); between(); nested(&bob)() })
	}
	expect(t, reportsOf(t, nest(nested(&log))))
	expect(t, reportsOf(t, nest(func() { bob.TryLock(); bob.Unlock() })), lockdep.Cycle)
}

func TestOrderIsSeenPastManyTriedLocks(t *testing.T) {
	var a, b spinlock.Mutex
	locks := []sync.Locker{&a}
	for range 100 {
		m := new(spinlock.Mutex)
		locks = append(locks, funcLocker{func() { m.TryLock() }, m.Unlock})
	}
	expect(t, reportsOf(t, nested(append(locks, &b)...), nested(&b, &a)), lockdep.Cycle)
}

func TestHandlerMayTakeLocksAndPanic(t *testing.T) {
	var a, b, log spinlock.Mutex
	lockdep.OnReport(func(lockdep.Report) { nested(&log)(); panic("handler") })
	defer lockdep.OnReport(nil)
	nested(&a, &b)()
	testkit.Panics(t, "handler", nested(&b, &a))
	expect(t, reportsOf(t, nested(&a, &b), nested(&b, &a), nested(&log)))
}
