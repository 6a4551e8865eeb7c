package wait

import (
	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/inline"
	"github.com/kernsync/kernsync/internal/race"
)

// An Event carries one signal from one goroutine to another, and can then be
// used again. All that precedes Signal is ordered before the return of Wait,
// though the race detector may not see that. The zero value is ready to use.
type Event struct {
	parker
	state arch.Uint32
	soon  bool
}

const (
	eventClear = iota
	eventSleeping
	eventSignalled
)

// Expect says whether the signal will come soon enough to spin for. The waiter
// calls it before it lets the signaller know of the event. A waiter that will not
// spin needs no protocol at all: it parks, and is unparked.
//
//go:norace
func (e *Event) Expect(soon bool) {
	if e.soon = soon; !soon {
		e.arm()
	}
}

// Signal releases the waiter, now or when it comes. It does not wait.
//
//go:norace
func (e *Event) Signal() {
	// Release: the caller's accesses before the signal. Pairs with signalled.
	if !e.soon || e.state.Swap(eventSignalled) == eventSleeping {
		e.unpark()
	}
}

// Wait returns once Signal has been called. It inlines for the same reason as park.
func (e *Event) Wait() {
	inline.Do(func() {
		if !e.soon || e.spinOrAnnounce() {
			e.park()
		}
		e.state.WriteOnce(eventClear)
	})
}

// spinOrAnnounce reports whether the waiter must park.
func (e *Event) spinOrAnnounce() bool {
	for !Spin(e.signalled) {
		e.arm()
		race.Disable()
		announced := e.state.CompareAndSwap(eventClear, eventSleeping)
		race.Enable()
		if announced {
			return true
		}
	}
	return false
}

func (e *Event) signalled() bool {
	// Acquire: the signal before the waiter's accesses. Pairs with Signal.
	return e.state.LoadAcquire() == eventSignalled
}
