package testkit

import (
	"testing"

	"github.com/kernsync/kernsync/internal/lockcheck"
)

// MisusesLocks drops lockdep's reports until the test ends. It is for a test that deadlocks on purpose,
// or in which one goroutine plays several holders.
func MisusesLocks(t testing.TB) {
	previous := lockcheck.OnReport(func(lockcheck.Report) {})
	t.Cleanup(func() { lockcheck.OnReport(previous) })
}

// SkipUnderLockdep is for a test of sizes or costs, which the validator changes.
func SkipUnderLockdep(t testing.TB) {
	if lockcheck.Enabled {
		t.Skip("lockdep adds to each lock")
	}
}
