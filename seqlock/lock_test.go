package seqlock

import (
	"testing"

	"github.com/kernsync/kernsync/internal/testing/testkit"
)

func TestLockReadersSeeWholeWrites(t *testing.T) {
	var l Lock
	checkWholeWrites(t, &l, 3, l.WriteLock, l.WriteUnlock)
}

func TestWritersAndExclusiveReadersExcludeEachOther(t *testing.T) {
	var l Lock
	sides := []struct{ lock, unlock func() }{{l.WriteLock, l.WriteUnlock}, {l.ReadLockExcl, l.ReadUnlockExcl}}
	for _, first := range sides {
		for _, second := range sides {
			testkit.Run(t, first.lock)
			waiter := testkit.Go(second.lock)
			testkit.AwaitParked(t, 1)
			testkit.Run(t, first.unlock)
			testkit.Wait(t, waiter)
			testkit.Run(t, second.unlock)
		}
	}
}

func TestExclusiveReaderDoesNotDisturbOthers(t *testing.T) {
	var l Lock
	testkit.Run(t, func() {
		before := l.ReadBegin()
		l.ReadLockExcl()
		during := l.ReadBegin()
		l.ReadUnlockExcl()
		if l.ReadRetry(before) || l.ReadRetry(during) {
			t.Error("a lock-free read must retry")
		}
	})
}

func TestWrongUnlockLeavesLockUsable(t *testing.T) {
	var l Lock
	testkit.Panics(t, endPanic, l.WriteUnlock)
	testkit.Panics(t, readExclPanic, l.ReadUnlockExcl)

	testkit.Run(t, l.WriteLock)
	testkit.Panics(t, readExclPanic, l.ReadUnlockExcl)
	l.WriteUnlock()

	testkit.Run(t, l.ReadLockExcl)
	testkit.Panics(t, endPanic, l.WriteUnlock)
	l.ReadUnlockExcl()

	checkWholeWrites(t, &l, 2, l.WriteLock, l.WriteUnlock)
}

func TestLockDoesNotAllocate(t *testing.T) {
	var l Lock
	testkit.NoAllocs(t, func() {
		s := l.ReadBegin()
		l.WriteLock()
		l.WriteUnlock()
		l.ReadLockExcl()
		l.ReadUnlockExcl()
		l.ReadRetry(s)
	})
}
