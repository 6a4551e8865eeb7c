package rcu_test

import (
	"testing"

	"github.com/kernsync/kernsync/internal/testing/testkit"
	"github.com/kernsync/kernsync/rcu"
)

// One reader's sections never overlap, so it must not starve Synchronize, however
// short the moments between them.
func TestToyNoticesAMomentWithNoReaders(t *testing.T) {
	testkit.SetProcs(t, 1) // the updater then runs only while the reader yields
	var toy rcu.Toy
	toy.ReadLock()
	updater := testkit.Go(toy.Synchronize)
	testkit.AwaitParked(t, 1)

	toy.ReadUnlock()
	toy.ReadLock()
	testkit.Eventually(t, "the updater to react", func() bool { return updater.Done() || testkit.Parked() == 1 })
	if !updater.Done() {
		t.Error("Synchronize went back to sleep after a moment with no readers")
	}
	toy.ReadUnlock()
	testkit.Wait(t, updater)
}
