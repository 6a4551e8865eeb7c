package park

import (
	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/model"
	"github.com/kernsync/kernsync/internal/race"
)

// A Signal lets goroutines wait for a condition in a select. All who ask share one channel, which the
// next Fire closes, so one that has been abandoned takes nothing from the others and nothing piles up.
// It is one word long, and the zero value is ready to use. Anyone may call its methods, and none waits.
type Signal struct{ armed arch.Pointer[chan struct{}] }

// A select locks its channels, even closed ones, so strangers should seldom share one.
var closedChannels = func() (all [64]chan struct{}) {
	for i := range all {
		all[i] = make(chan struct{})
		close(all[i])
	}
	return all
}()

func (s *Signal) readyNow() <-chan struct{} {
	return closedChannels[Hash(s)%uint32(len(closedChannels))]
}

// Watch returns a channel that is closed once ready may report true. Whoever makes it true must then
// execute a full barrier and call Fire.
func (s *Signal) Watch(kind Kind, ready func() bool) <-chan struct{} {
	// Orders the arming before the recheck. Pairs with the barrier before each Fire.
	return s.watch(kind, func() { arch.SmpMb() }, ready)
}

func (s *Signal) watch(kind Kind, barrier func(), ready func() bool) <-chan struct{} {
	if ready() {
		return s.readyNow()
	}
	if kind != Durable && KindHere() == Durable {
		Yield() // a channel made in this bubble would be fatal to close from outside, so the caller polls
		return s.readyNow()
	}
	ch := s.arm()
	if barrier(); ready() {
		return s.readyNow()
	}
	return ch
}

//go:norace
func (s *Signal) arm() <-chan struct{} {
	race.Disable()
	defer race.Enable()
	for {
		// Acquire: the pointer before the channel. Pairs with the compare-and-swap below.
		if ch := s.armed.LoadAcquire(); ch != nil {
			if model.Enabled {
				model.Read(ch)
			}
			return *ch
		}
		ch := make(chan struct{})
		if model.Enabled {
			model.Write(&ch)
		}
		// Release: the channel before the pointer. Pairs with Fire, and with the load above.
		if s.armed.CompareAndSwap(nil, &ch) {
			return ch
		}
	}
}

// IsArmed reports whether Fire has anything to do.
func (s *Signal) IsArmed() bool { return s.armed.ReadOnce() != nil }

// Fire closes the channel, if anyone has asked for one. That orders nothing for the race detector.
//
//go:norace
func (s *Signal) Fire() {
	race.Disable()
	// Acquire: the pointer before the channel. Pairs with arm.
	if ch := s.armed.Swap(nil); ch != nil {
		if model.Enabled {
			model.Read(ch)
		}
		close(*ch)
	}
	race.Enable()
}
