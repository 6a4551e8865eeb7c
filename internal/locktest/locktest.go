// Package locktest is the one test suite for all of the module's exclusive
// locks. Only tests may import it.
package locktest

import (
	"sync"
	"testing"
)

// A Locker is what every lock offers. If it also has IsLocked or IsContended,
// their answers are checked too.
type Locker interface {
	sync.Locker
	TryLock() bool
}

// A Subject describes the lock under test.
type Subject struct {
	New         func() Locker // returns a free lock, normally the zero value
	FIFO        bool          // the lock is granted in strict order of arrival
	UnlockPanic string        // the message for unlocking a free lock
}

// Run runs the suite as subtests of t, which must not be parallel.
func Run(t *testing.T, s Subject) {
	t.Run("StartsFree", s.startsFree)
	t.Run("Excludes", s.excludes)
	t.Run("ExcludesOnOneProc", s.excludesOnOneProc)
	t.Run("ExcludesWhileProcsChange", s.excludesWhileProcsChange)
	if s.FIFO {
		t.Run("GrantsInOrderOfArrival", s.grantsInOrderOfArrival)
		t.Run("TryLockDoesNotJumpTheQueue", s.tryLockDoesNotJumpTheQueue)
	}
	t.Run("FollowsModel", s.followsModel)
	t.Run("WaitersUseNoCPU", s.waitersUseNoCPU)
	t.Run("UnlocksFromAnotherGoroutine", s.unlocksFromAnotherGoroutine)
	t.Run("SurvivesUnlockWhenFree", s.survivesUnlockWhenFree)
	t.Run("WorksWithCond", s.worksWithCond)
	t.Run("CrossesSynctestBubbles", s.crossesSynctestBubbles)
	t.Run("UncontendedDoesNotAllocate", s.uncontendedDoesNotAllocate)
	t.Run("ContendedDoesNotAllocate", s.contendedDoesNotAllocate)
	t.Run("ServesACrowd", s.servesACrowd)
}
