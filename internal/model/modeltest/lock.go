//go:build kernsync_model

package modeltest

import (
	"slices"
	"testing"

	"github.com/kernsync/kernsync/internal/model"
)

// A Locker is one thread's way into an exclusive lock.
type Locker interface {
	Lock()
	TryLock() bool
	Unlock()
}

// Exclusion checks that a lock orders its critical sections and strands no
// waiter. newLock makes a lock, and returns a function that gives each thread its
// way in.
func Exclusion(t *testing.T, newLock func() func() Locker) {
	// Each string is a thread: L locks and T tries.
	for _, test := range []struct {
		name    string
		threads []string
		bounds  model.Bounds
	}{
		{"two", []string{"L", "L"}, model.Bounds{Preemptions: 3, Weak: 2}},
		{"again", []string{"LL", "LL"}, model.Bounds{}},
		{"try", []string{"LT", "TL"}, model.Bounds{}},
		{"three", []string{"L", "L", "L"}, model.Bounds{}},
		{"crowd", []string{"LLL", "LTL", "TLL", "LL"}, model.Bounds{Random: 3000}},
	} {
		t.Run(test.name, func(t *testing.T) {
			model.Check(t, test.bounds, func() { contend(newLock(), test.threads) })
		})
	}
}

func contend(locker func() Locker, scripts []string) {
	var guarded model.Plain[int]
	var threads []func()
	for _, script := range scripts {
		l := locker()
		threads = append(threads, func() {
			for _, op := range script {
				if op == 'L' {
					l.Lock()
				} else if !l.TryLock() {
					continue
				}
				guarded.Set(guarded.Get() + 1) // a race, unless the lock orders it
				l.Unlock()
			}
		})
	}
	model.Parallel(threads...)
	model.Assert(locker().TryLock(), "the lock is not free at the end")
}

// Order checks that a lock goes to the earlier of two waiters, and to neither the
// later nor the last holder. contended reports whether the lock has a waiter.
func Order(t *testing.T, newLock func() (locker func() Locker, contended func() bool)) {
	model.Check(t, model.Bounds{}, func() {
		locker, contended := newLock()
		var order []string
		enter := func(l Locker, name string) {
			l.Lock()
			order = append(order, name)
			l.Unlock()
		}
		holder := locker()
		holder.Lock()
		model.Parallel(func() { enter(locker(), "first") }, func() {
			for !contended() {
				model.Yield()
			}
			holder.Unlock()
			enter(holder, "second")
		})
		model.Assert(slices.Equal(order, []string{"first", "second"}), "served in the order %v", order)
	})
}

// Shared adapts a lock that all threads enter in the same way.
func Shared(l Locker) func() Locker { return func() Locker { return l } }
