package spinlock

import (
	"context"

	"github.com/kernsync/kernsync/internal/errs"
	"github.com/kernsync/kernsync/internal/lockcheck"
	"github.com/kernsync/kernsync/internal/observe"
	"github.com/kernsync/kernsync/internal/queued"
	"github.com/kernsync/kernsync/internal/race"
)

// A Mutex is a queued lock with bounded stealing. It takes at most 16 bytes. The zero
// value is unlocked. It must not be copied after first use.
//
// As with [sync.Mutex], each Unlock is ordered before the next Lock or successful
// TryLock, and the lock is not tied to a goroutine.
type Mutex struct {
	tracked
	lock queued.Mutex
}

// Lock takes the lock, waiting for it. Anyone but the holder may call it.
func (m *Mutex) Lock() {
	if observe.Enabled {
		defer observe.Lock(&m.tracked).End()
	}
	m.lock.Lock()
}

// LockContext is Lock, but gives up if it has to wait and ctx is done. It returns nil with the
// lock held, or the context's error without it.
//
// In a testing/synctest bubble it blocks durably, unless ctx can never be done. As with a channel
// made there, no goroutine outside the bubble may use the lock while it waits.
func (m *Mutex) LockContext(ctx context.Context) error {
	lockcheck.Check(&m.tracked, lockcheck.Exclusive)
	if m.TryLock() {
		return nil
	}
	if !m.lockUntil(ctx.Done()) {
		return errs.OfDone(ctx)
	}
	lockcheck.Enter(&m.tracked, lockcheck.Exclusive)
	return nil
}

func (m *Mutex) lockUntil(done <-chan struct{}) (taken bool) {
	if race.Enabled {
		defer race.Trying(m, &taken)()
	}
	return m.lock.LockSlow(done)
}

// TryLock takes the lock if it is free and not reserved for a waiter, and reports
// whether it did. Anyone may call it. It never waits, and a failure orders nothing.
func (m *Mutex) TryLock() (taken bool) {
	if observe.Enabled {
		defer observe.TryLock(&m.tracked, &taken).End()
	}
	return m.lock.TryLock()
}

// Unlock frees the lock. Any goroutine may call it for the holder. It does not wait, though it may yield
// to a waiter that is overdue. It panics if the lock is free, though two Unlocks that overlap may both return.
func (m *Mutex) Unlock() {
	if observe.Enabled {
		defer observe.Unlock(&m.tracked).End()
	}
	m.lock.Unlock()
}

// IsLocked reports whether the lock is held. Anyone may call it and it does not
// wait. The answer may be stale, and orders nothing.
func (m *Mutex) IsLocked() bool { return m.lock.IsLocked() }

// IsContended reports whether anyone has queued for the lock, on IsLocked's terms.
func (m *Mutex) IsContended() bool { return m.lock.IsContended() }
