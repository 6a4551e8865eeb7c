package scenario

import (
	"context"
	"math/rand/v2"
	"runtime"
	"time"

	"github.com/kernsync/kernsync/stress/internal/torture"
)

type contextLocker interface {
	tryLocker
	LockContext(context.Context) error
}

type sharedContextLocker interface {
	sharedLocker
	contextLocker
	RLockContext(context.Context) error
}

// cancelledWaits is [exclusion] with a short wait in place of each try. A waiter that leaves
// with the lock, or with another's wake-up, causes a hang.
func cancelledWaits[L contextLocker](newLock func() L) torture.Setup {
	return exclusion(func() impatient { return impatient{newLock()} })
}

// cancelledSharedWaits does the same to [sharedExclusion] and [calmSpells], and adds [quittingWriters],
// whose hang shows once the other workers have finished.
func cancelledSharedWaits[L sharedContextLocker](newLock func() L) torture.Setup {
	newImpatient := func() impatientShared { return impatientShared{newLock()} }
	return func(t *torture.Trial) {
		sharedExclusion(newImpatient)(t)
		calmSpells(newImpatient)(t)
		quittingWriters(newLock)(t)
	}
}

// quittingWriters checks that a writer that gives up lets in the readers behind it.
func quittingWriters[L sharedContextLocker](newLock func() L) torture.Setup {
	return func(t *torture.Trial) {
		lock := newLock()
		t.Go(1, func(w *torture.Worker) {
			for w.Running() {
				quitBeforeReaders(w, lock)
				w.Did(1)
			}
		})
	}
}

// quitBeforeReaders holds a read lock throughout, so only the writer's leaving can let the readers in.
func quitBeforeReaders(w *torture.Worker, lock sharedContextLocker) {
	lock.RLock()
	defer lock.RUnlock()
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	reader := func(w *torture.Worker) {
		w.Dawdle()
		lock.RLock()
		defer lock.RUnlock()
	}
	w.Together(reader, func(w *torture.Worker) {
		if lock.LockContext(ctx) == nil {
			defer lock.Unlock()
			w.Fatalf("writer beside a reader: LockContext returned nil, want %v", context.Canceled)
		}
	}, reader, func(w *torture.Worker) {
		for range w.Rand.IntN(8) {
			runtime.Gosched() // lets the others queue
		}
		cancel()
	})
}

type impatient struct{ contextLocker }

func (l impatient) TryLock() bool { return briefly(l.LockContext) }

type impatientShared struct{ sharedContextLocker }

func (l impatientShared) TryLock() bool  { return briefly(l.LockContext) }
func (l impatientShared) TryRLock() bool { return briefly(l.RLockContext) }

// briefly gives up before, during or after a waiter's spin.
func briefly(lock func(context.Context) error) (taken bool) {
	const longestWait = 100 * time.Microsecond
	ctx, cancel := context.WithTimeout(context.Background(), rand.N(longestWait)>>rand.N(8))
	defer cancel()
	return lock(ctx) == nil
}
