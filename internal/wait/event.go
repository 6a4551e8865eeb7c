package wait

import (
	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/race"
)

// An Event carries one signal from one goroutine to another, and can then be
// used again. All that precedes Signal is ordered before the return of Wait.
// The zero value is ready to use.
type Event struct {
	state arch.Uint32
	parker
}

const (
	eventClear = iota
	eventSleeping
	eventSignalled
)

// Signal releases the waiter, now or when it comes. It does not wait.
func (e *Event) Signal() {
	// Release: the caller's accesses before the signal. Pairs with Wait.
	if e.state.Swap(eventSignalled) == eventSleeping {
		e.unpark()
	}
}

// Wait returns once Signal has been called. It spins first if the caller expects
// the signal soon.
func (e *Event) Wait(soon bool) {
	signalled := func() bool { return e.state.ReadOnce() == eventSignalled }
	if !soon || !Spin(signalled) {
		e.arm()
		race.Disable()
		announced := e.state.CompareAndSwap(eventClear, eventSleeping)
		race.Enable()
		if announced {
			e.park()
		}
	}
	// Acquire: the signal before the caller's accesses. Pairs with Signal.
	e.state.Swap(eventClear)
}
