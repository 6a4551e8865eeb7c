// Package lockdep reports deadlocks that could happen, from a run in which they did not, after the Linux
// kernel's lock validator by Ingo Molnar and Arjan van de Ven.
//
//	go test -tags kernsync_lockdep ./...
//
// With that tag every lock, sequence lock and RCU domain of this module is checked, whether or not the
// program imports this package. Without it they are as they were, and the functions here do nothing.
//
// The validator notes which lock each goroutine waits for while it holds which others. A cycle in that
// order is a deadlock that needs only bad timing:
//
//	locks a
//	                locks b
//	waits for b
//	                waits for a
//
// Each distinct problem is reported once, before the goroutine blocks. docs/lockdep.md has the rules
// and the limits.
//
// The functions that take a lock take any of this module's that is a [sync.Locker], or a struct that embeds
// one, and panic for any other. Anyone may call them, and they wait for no lock of the program's.
package lockdep

import (
	"runtime"
	"sync"

	"github.com/kernsync/kernsync/internal/lockcheck"
)

// Enabled reports whether the program was built with the kernsync_lockdep tag.
const Enabled = lockcheck.Enabled

// A Kind is a kind of problem.
type Kind string

const (
	// Cycle is a cycle in the order in which locks, grace periods and seqlock writes are waited for.
	Cycle = Kind(lockcheck.Cycle)
	// Relock is the taking of a lock that the goroutine holds, for reading or writing.
	Relock = Kind(lockcheck.Relock)
	// SelfWait is a wait for the goroutine's own RCU section or callback, or its own seqlock write.
	SelfWait = Kind(lockcheck.SelfWait)
	// NotHeld is a failed [AssertHeld].
	NotHeld = Kind(lockcheck.NotHeld)
	// Stuck is a wait that has lasted for seconds behind one holder.
	Stuck = Kind(lockcheck.Stuck)
)

// A Report is one problem.
type Report struct {
	Kind   Kind
	Locks  []string          // each by its class in quotes, or by where it was first taken
	Stacks [][]runtime.Frame // the program's own frames, for each numbered step of the text
	text   string
}

// String returns several lines, of which the first begins "lockdep: " and says what can happen.
func (r Report) String() string {
	if r.text == "" {
		return "lockdep: " + string(r.Kind)
	}
	return r.text
}

// OnReport has f receive the reports. nil restores the default, which prints them to standard error and
// carries on. f runs on the goroutine at fault, or for [Stuck] on one of its own, so calls may overlap.
// It may panic, and the lock is then not taken. It must not take a lock that the goroutine at fault may hold.
func OnReport(f func(Report)) {
	switch {
	case !Enabled:
	case f == nil:
		lockcheck.OnReport(nil)
	default:
		lockcheck.OnReport(func(r lockcheck.Report) { f(Report{Kind(r.Kind), r.Locks, r.Stacks, r.Text}) })
	}
}

// SetClass names l, and has it share its history from now on with all locks of that name. It panics if
// the name is empty.
func SetClass(l sync.Locker, name string) { lockcheck.SetClass(l, name) }

// Nest says that the caller's next taking of l may come while it holds others of l's class, because the
// program takes those in an order of its own. It stands for the kernel's mutex_lock_nested.
func Nest(l sync.Locker) { lockcheck.Nest(l) }

// AssertHeld reports a problem unless the calling goroutine holds l, for reading or writing.
func AssertHeld(l sync.Locker) { lockcheck.AssertHeld(l) }
