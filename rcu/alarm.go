package rcu

import (
	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/model"
	"github.com/kernsync/kernsync/internal/park"
)

// An alarm tells readers that a grace period has gone to sleep on their account.
type alarm struct{ sleeper arch.Pointer[park.SoleWaiter] }

// set takes effect at the next HeavyMb. A nil sleeper clears the alarm.
func (a *alarm) set(sleeper *park.SoleWaiter) {
	// Release: the making of the sleeper before the pointer to it. Pairs with ring.
	a.sleeper.StoreRelease(sleeper)
}

// isSet is asked by a reader that has just recorded the end of its section.
func (a *alarm) isSet() bool {
	// Orders that record before the look at the alarm. Pairs with the HeavyMb in sleep.
	arch.LightMb()
	return a.sleeper.ReadOnce() != nil
}

//go:noinline
func (a *alarm) ring() {
	// Acquire: the pointer before the use of the sleeper. Pairs with set.
	if sleeper := a.sleeper.LoadAcquire(); sleeper != nil {
		if model.Enabled {
			model.Read(sleeper)
		}
		sleeper.Wake()
	}
}
