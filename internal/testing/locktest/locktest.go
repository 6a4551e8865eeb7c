// Package locktest is the one test suite for all of the module's
// locks. Only tests may import it.
package locktest

import (
	"context"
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
	if _, ok := s.New().(contextLocker); ok {
		t.Run("LockContext", contextSubject(func() contest {
			l := s.New().(contextLocker)
			return contest{l, l, l, l.LockContext}
		}).run)
	}
}

type contextLocker interface {
	Locker
	LockContext(context.Context) error
}

// An RWLocker is what every reader-writer lock offers.
type RWLocker interface {
	contextLocker
	RLock()
	RLockContext(context.Context) error
	TryRLock() bool
	RUnlock()
	RLocker() sync.Locker
}

// An RWSubject describes the reader-writer lock under test.
type RWSubject struct {
	New                     func() RWLocker // returns a free lock
	Package                 string          // as its panics name it
	WriterFindsStrayRUnlock bool            // RUnlock of a free lock need not panic itself
}

func (s RWSubject) noReaderPanic() string {
	return s.Package + ": RUnlock of an RWMutex with no reader"
}
func (s RWSubject) noWriterPanic() string { return s.Package + ": Unlock of an RWMutex with no writer" }

// RunRW is Run for the writers, and adds the tests that need readers.
func RunRW(t *testing.T, s RWSubject) {
	t.Run("Writers", func(t *testing.T) {
		Run(t, Subject{New: func() Locker { return s.New() }, UnlockPanic: s.noWriterPanic()})
	})
	t.Run("FollowsModel", s.followsModel)
	t.Run("ReadersSeeNoHalfWrite", s.readersSeeNoHalfWrite)
	t.Run("ReadersAreUnlockedByOthers", s.readersAreUnlockedByOthers)
	t.Run("RUnlockDoesNotMistakeAWaiterForAReader", s.runlockDoesNotMistakeAWaiterForAReader)
	t.Run("WaitersOfBothKindsUseNoCPU", s.waitersOfBothKindsUseNoCPU)
	t.Run("ReadingDoesNotAllocate", s.readingDoesNotAllocate)
	t.Run("NeitherSideStarves", s.neitherSideStarves)
	t.Run("OverlappingReadersDoNotStarveAWriter", s.overlappingReadersDoNotStarveAWriter)
	t.Run("WriterThatGivesUpLetsReadersIn", s.writerThatGivesUpLetsReadersIn)
	t.Run("ReadersThatGiveUpStarveNoWriter", s.readersThatGiveUpStarveNoWriter)
	t.Run("DoneContextJoinsReaders", s.doneContextJoinsReaders)
	t.Run("LockContextBehindAReader", contextSubject(func() contest {
		rw := s.New()
		return contest{rw, rw.RLocker(), rw, rw.LockContext}
	}).run)
	t.Run("RLockContext", contextSubject(func() contest {
		rw := s.New()
		return contest{rw, rw, rw.RLocker(), rw.RLockContext}
	}).run)
}
