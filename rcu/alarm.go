package rcu

import (
	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/model"
	"github.com/kernsync/kernsync/internal/wait"
)

// An alarm tells readers that a grace period has gone to sleep on their account.
type alarm struct{ bell arch.Pointer[wait.Bell] }

// set takes effect at the next HeavyMb. A nil bell clears the alarm.
func (a *alarm) set(bell *wait.Bell) {
	// Release: the making of the bell before the pointer to it. Pairs with ring.
	a.bell.StoreRelease(bell)
}

// isSet is asked by a reader that has just recorded the end of its section.
func (a *alarm) isSet() bool {
	// Orders that record before the look at the alarm. Pairs with the HeavyMb in sleep.
	arch.LightMb()
	return a.bell.ReadOnce() != nil
}

//go:noinline
func (a *alarm) ring() {
	// Acquire: the pointer before the use of the bell. Pairs with set.
	if bell := a.bell.LoadAcquire(); bell != nil {
		if model.Enabled {
			model.Read(bell)
		}
		bell.Wake()
	}
}
