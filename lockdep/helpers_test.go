//go:build kernsync_lockdep

package lockdep_test

import (
	"fmt"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"github.com/kernsync/kernsync/internal/testing/testkit"
	"github.com/kernsync/kernsync/lockdep"
	"github.com/kernsync/kernsync/mcs"
	"github.com/kernsync/kernsync/percpu"
	"github.com/kernsync/kernsync/seqlock"
	"github.com/kernsync/kernsync/spinlock"
	"github.com/kernsync/kernsync/ticket"
)

func TestMain(m *testing.M) { testkit.Main(m) }

// reportsOf runs each function on a goroutine of its own, one after another. A report of a sure deadlock
// ends that goroutine.
func reportsOf(t testkit.TB, fs ...func()) (reports []lockdep.Report) {
	lockdep.OnReport(func(r lockdep.Report) {
		if reports = append(reports, r); r.Kind == lockdep.Relock || r.Kind == lockdep.SelfWait {
			runtime.Goexit()
		}
	})
	defer lockdep.OnReport(nil)
	for _, f := range fs {
		testkit.Run(t, f)
	}
	return reports
}

func expect(t *testing.T, reports []lockdep.Report, want ...lockdep.Kind) {
	t.Helper()
	if !slices.EqualFunc(reports, want, func(r lockdep.Report, k lockdep.Kind) bool { return r.Kind == k }) {
		t.Fatalf("want reports of the kinds %q, got %d:\n%v", want, len(reports), reports)
	}
}

// nested returns a function that takes the locks in order, and releases them.
func nested(locks ...sync.Locker) func() {
	return func() {
		for _, l := range locks {
			l.Lock()
			defer l.Unlock()
		}
	}
}

func under(l sync.Locker, f func()) func() {
	return func() {
		l.Lock()
		defer l.Unlock()
		f()
	}
}

func inBubble(t *testing.T, f func()) func() {
	return func() { synctest.Test(t, func(*testing.T) { f() }) }
}

var classes atomic.Int64

// newClass returns a name that no earlier test or run has given a history.
func newClass(name string) string { return fmt.Sprint(name, classes.Add(1)) }

type funcLocker struct{ lock, unlock func() }

func (l funcLocker) Lock()   { l.lock() }
func (l funcLocker) Unlock() { l.unlock() }

var everyLock = map[string]func() sync.Locker{
	"spinlock.Mutex":   func() sync.Locker { return new(spinlock.Mutex) },
	"spinlock.TAS":     func() sync.Locker { return new(spinlock.TAS) },
	"spinlock.RWMutex": func() sync.Locker { return new(spinlock.RWMutex) },
	"spinlock.RLocker": func() sync.Locker { return new(spinlock.RWMutex).RLocker() },
	"percpu.RWMutex":   func() sync.Locker { return new(percpu.RWMutex) },
	"percpu.RLocker":   func() sync.Locker { return new(percpu.RWMutex).RLocker() },
	"ticket.Mutex":     func() sync.Locker { return new(ticket.Mutex) },
	"mcs.Mutex":        func() sync.Locker { return new(mcs.Mutex) },
	"mcs.Lock": func() sync.Locker {
		l, n := new(mcs.Lock), new(mcs.Node)
		return funcLocker{func() { l.Acquire(n) }, func() { l.Release(n) }}
	},
	"seqlock.Lock": func() sync.Locker {
		l := new(seqlock.Lock)
		return funcLocker{l.WriteLock, l.WriteUnlock}
	},
}
