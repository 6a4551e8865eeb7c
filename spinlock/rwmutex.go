package spinlock

import (
	"context"
	"sync"

	"github.com/kernsync/kernsync/internal/errs"
	"github.com/kernsync/kernsync/internal/lockcheck"
	"github.com/kernsync/kernsync/internal/queued"
	"github.com/kernsync/kernsync/internal/race"
)

// An RWMutex is a lock for many readers or one writer. Whoever cannot get in joins one
// line, of readers and writers alike, so neither kind starves. It takes at most 24 bytes.
// The zero value is unlocked. It must not be copied after first use.
//
// It orders what [sync.RWMutex] does, and is not tied to goroutines. As there, a reader
// must not take it twice, since a writer may be waiting in between, and a read lock
// cannot be upgraded. After an unlock that panics, the lock stays usable unless another
// call overlapped that one.
type RWMutex struct {
	tracked
	lock queued.RWMutex
}

// RLock takes the lock for reading. It waits if a writer holds it or is next in line.
// Anyone who does not hold it may call it.
func (rw *RWMutex) RLock() {
	if lockcheck.Enabled {
		defer lockcheck.Wait(&rw.tracked, lockcheck.Shared).Granted()
	}
	if race.Enabled {
		defer race.Locking(rw)()
	}
	rw.lock.RLock()
}

// RLockContext is to RLock what [Mutex.LockContext] is to Lock.
func (rw *RWMutex) RLockContext(ctx context.Context) error {
	lockcheck.Check(&rw.tracked, lockcheck.Shared)
	if rw.TryRLock() {
		return nil
	}
	if !rw.rlockUntil(ctx.Done()) {
		return errs.OfDone(ctx)
	}
	lockcheck.Enter(&rw.tracked, lockcheck.Shared)
	return nil
}

func (rw *RWMutex) rlockUntil(done <-chan struct{}) (taken bool) {
	if race.Enabled {
		defer race.Trying(rw, &taken)()
	}
	return rw.lock.AwaitShared(done)
}

// TryRLock is RLock without the wait, and reports whether it took the lock. A failure
// orders nothing.
func (rw *RWMutex) TryRLock() (taken bool) {
	if lockcheck.Enabled {
		defer lockcheck.Tried(&rw.tracked, lockcheck.Shared, &taken)
	}
	if race.Enabled {
		defer race.Trying(rw, &taken)()
	}
	_, taken = rw.lock.TryEnter()
	return taken
}

// RUnlock undoes one RLock. Any goroutine may call it for a reader. It does not wait, though it
// may yield to a waiter that is overdue. It panics if there is no reader.
func (rw *RWMutex) RUnlock() {
	if lockcheck.Enabled {
		lockcheck.Release(&rw.tracked, lockcheck.Shared)
	}
	if race.Enabled {
		defer race.Unlocking(race.Readers(rw))()
	}
	rw.lock.RUnlock("spinlock")
}

// Lock takes the lock for writing, waiting for all who hold it. Anyone who does not
// hold it may call it.
func (rw *RWMutex) Lock() {
	if lockcheck.Enabled {
		defer lockcheck.Wait(&rw.tracked, lockcheck.Exclusive).Granted()
	}
	if race.Enabled {
		defer race.Writing(rw, new(true))()
	}
	rw.lock.Lock()
}

// LockContext is as [Mutex.LockContext]. A writer that gives up lets in the readers behind it.
func (rw *RWMutex) LockContext(ctx context.Context) error {
	lockcheck.Check(&rw.tracked, lockcheck.Exclusive)
	if rw.TryLock() {
		return nil
	}
	if !rw.lockUntil(ctx.Done()) {
		return errs.OfDone(ctx)
	}
	lockcheck.Enter(&rw.tracked, lockcheck.Exclusive)
	return nil
}

func (rw *RWMutex) lockUntil(done <-chan struct{}) (taken bool) {
	if race.Enabled {
		defer race.Writing(rw, &taken)()
	}
	return rw.lock.LockSlow(done)
}

// TryLock is Lock without the wait, and reports whether it took the lock. A failure
// orders nothing.
func (rw *RWMutex) TryLock() (taken bool) {
	if lockcheck.Enabled {
		defer lockcheck.Tried(&rw.tracked, lockcheck.Exclusive, &taken)
	}
	if race.Enabled {
		defer race.Writing(rw, &taken)()
	}
	return rw.lock.TryLock()
}

// Unlock undoes Lock. Any goroutine may call it for the writer. It does not wait, though it may
// yield to a waiter that is overdue. It panics if there is no writer.
func (rw *RWMutex) Unlock() {
	if lockcheck.Enabled {
		lockcheck.Release(&rw.tracked, lockcheck.Exclusive)
	}
	if race.Enabled {
		defer race.Unlocking(rw)()
	}
	rw.lock.Unlock("spinlock")
}

// RLocker returns a [sync.Locker] whose Lock and Unlock are RLock and RUnlock.
func (rw *RWMutex) RLocker() sync.Locker { return (*readLocker)(rw) }

type readLocker RWMutex

func (r *readLocker) Lock()   { (*RWMutex)(r).RLock() }
func (r *readLocker) Unlock() { (*RWMutex)(r).RUnlock() }
