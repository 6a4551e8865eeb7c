package percpu

import (
	"context"
	"sync"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/errs"
	"github.com/kernsync/kernsync/internal/inline"
	"github.com/kernsync/kernsync/internal/lockcheck"
	"github.com/kernsync/kernsync/internal/park"
	"github.com/kernsync/kernsync/internal/queued"
	"github.com/kernsync/kernsync/internal/race"
)

// An RWMutex is a lock for many readers or one writer, whose readers scale with the cores. It takes at
// most 64 bytes, and 128 more for each P once readers have fought over it. The zero value is unlocked.
// It must not be copied after first use.
//
// It orders what [sync.RWMutex] does, and is not tied to goroutines. As there, a reader must not take
// it twice, since a writer may be waiting in between, and a read lock cannot be upgraded. Waiters are
// served as by a spinlock.RWMutex, so neither kind starves.
type RWMutex struct {
	tracked
	central queued.RWMutex
	open    arch.Pointer[shares] // nil unless readers are counted there
	writers arch.Uint32          // those that could not take the lock at once, and do not have it yet
	fights  fightLog

	switching park.Mutex
	kept      *shares // the latest, whether open or not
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
	inline.Do(func() {
		// Acquire: the pointer before the shares. Pairs with spread.
		if s := rw.open.LoadAcquire(); s != nil && s.add(enter) {
			return
		}
		if e := rw.central.Enter(); !rw.central.IsIn(e) || isSampled(e) {
			rw.rlockSlow(e)
		}
	})
}

func (rw *RWMutex) rlockSlow(e queued.Entry) {
	rw.central.RLockSlow(e, nil)
	if isSampled(e) && rw.fights.add() {
		rw.spread()
	}
}

// RLockContext is to RLock what [RWMutex.LockContext] is to Lock.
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
	return rw.central.AwaitShared(done)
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
	// Acquire: the pointer before the shares. Pairs with spread.
	if s := rw.open.LoadAcquire(); s != nil && s.add(enter) {
		return true
	}
	e, taken := rw.central.TryEnter()
	if taken && isSampled(e) && rw.fights.add() {
		rw.spread()
	}
	return taken
}

// RUnlock undoes one RLock. Any goroutine may call it for a reader. It does not wait, though it may
// yield to a waiter that is overdue. If there is no reader it panics, or else the next writer does;
// but a reader who comes before that writer makes up the count, and the panic waits until it has left.
func (rw *RWMutex) RUnlock() {
	if lockcheck.Enabled {
		lockcheck.Release(&rw.tracked, lockcheck.Shared)
	}
	if race.Enabled {
		defer race.Unlocking(race.Readers(rw))()
	}
	inline.Do(func() {
		// Acquire: the pointer before the shares. Pairs with spread.
		if s := rw.open.LoadAcquire(); s != nil && s.add(leave) {
			return
		}
		if word := rw.central.Leave(); queued.IsStray(word) || rw.central.MustHandOver() {
			rw.central.RUnlockSlow(word, "percpu")
		}
	})
}

// Lock takes the lock for writing, waiting for all who hold it. Anyone who does not
// hold it may call it.
func (rw *RWMutex) Lock() {
	if lockcheck.Enabled {
		defer lockcheck.Wait(&rw.tracked, lockcheck.Exclusive).Granted()
	}
	if race.Enabled || !rw.central.TryLock() {
		rw.lockUntil(nil)
	}
}

// LockContext is Lock, but gives up if it has to wait and ctx is done. It returns nil with the lock
// held, or the context's error without it, and then lets in the readers that were waiting behind it.
//
// In a testing/synctest bubble it blocks durably, unless ctx can never be done. As with a channel
// made there, no goroutine outside the bubble may use the lock while it waits.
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
	rw.writers.Add(1)
	defer rw.writers.Add(^uint32(0))
	// Orders the count before the look at the shares. Pairs with spread.
	park.AfterUpdate()
	rw.gatherIfSpread()
	return rw.central.LockSlow(done)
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
	rw.gatherIfSpread()
	return rw.central.TryLock()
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
	rw.fights.forget()
	rw.central.Unlock("percpu")
}

// RLocker returns a [sync.Locker] whose Lock and Unlock are RLock and RUnlock.
func (rw *RWMutex) RLocker() sync.Locker { return (*readLocker)(rw) }

type readLocker RWMutex

func (r *readLocker) Lock()   { (*RWMutex)(r).RLock() }
func (r *readLocker) Unlock() { (*RWMutex)(r).RUnlock() }
