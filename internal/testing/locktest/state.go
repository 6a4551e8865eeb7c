package locktest

import (
	"testing"

	"github.com/kernsync/kernsync/internal/testing/testkit"
)

// checkQueries compares whichever state queries a lock has with its state at rest.
func checkQueries(t testkit.TB, l Locker, locked, contended bool) {
	t.Helper()
	if q, ok := l.(interface{ IsLocked() bool }); ok && q.IsLocked() != locked {
		t.Fatalf("IsLocked() = %v, want %v", !locked, locked)
	}
	if q, ok := l.(interface{ IsContended() bool }); ok && q.IsContended() != contended {
		t.Fatalf("IsContended() = %v, want %v", !contended, contended)
	}
}

// checkFree checks that l is free and usable, and leaves it so.
func checkFree(t testkit.TB, l Locker) {
	t.Helper()
	checkQueries(t, l, false, false)
	if !l.TryLock() {
		t.Fatalf("TryLock failed on a free lock")
	}
	checkQueries(t, l, true, false)
	if l.TryLock() {
		t.Fatalf("TryLock took a held lock")
	}
	testkit.Run(t, l.Unlock)
	checkQueries(t, l, false, false)
}

func (s Subject) startsFree(t *testing.T) { checkFree(t, s.New()) }

func (s Subject) survivesUnlockWhenFree(t *testing.T) {
	l := s.New()
	for range 2 { // when new, and after waiters have been through it
		testkit.Panics(t, s.UnlockPanic, l.Unlock)
		checkFree(t, l)
		contend(t, l, 4, 100)
	}
}
