// Package observe tells both lockdep and the race detector what an exclusive lock does, so that each of
// its methods needs one hook. That is deferred at the top of the method, behind Enabled.
package observe

import (
	"github.com/kernsync/kernsync/internal/lockcheck"
	"github.com/kernsync/kernsync/internal/race"
)

// Enabled reports whether either is on.
const Enabled = race.Enabled || lockcheck.Enabled

// A Call is a lock operation under way. The race detector sees nothing of it but what End declares.
type Call struct {
	lock    *lockcheck.State // it lies at the lock's own address
	waiting *lockcheck.Hold
	taken   *bool
	locks   bool
}

// Lock begins a call that waits for the lock.
func Lock(lock *lockcheck.State) Call {
	waiting := lockcheck.Wait(lock, lockcheck.Exclusive)
	race.Disable()
	return Call{lock: lock, waiting: waiting, locks: true}
}

// TryLock begins a call that has the lock if *taken is true at its end.
func TryLock(lock *lockcheck.State, taken *bool) Call {
	race.Disable()
	return Call{lock: lock, taken: taken}
}

// Unlock begins a call that frees the lock.
func Unlock(lock *lockcheck.State) Call {
	lockcheck.Release(lock, lockcheck.Exclusive)
	race.Release(lock)
	race.Disable()
	return Call{}
}

// End ends the call.
func (c Call) End() {
	race.Enable()
	switch {
	case c.locks:
		race.Acquire(c.lock)
		c.waiting.Granted()
	case c.taken != nil && *c.taken:
		race.Acquire(c.lock)
		lockcheck.Enter(c.lock, lockcheck.Exclusive)
	}
}
