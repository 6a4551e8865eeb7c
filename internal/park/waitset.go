package park

import (
	"runtime"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/build"
	"github.com/kernsync/kernsync/internal/race"
	"github.com/kernsync/kernsync/internal/spin"
)

// A WaitSet lets any number of goroutines sleep until a condition holds. It is one word long, and the
// zero value is ready to use. Anyone may call its methods.
type WaitSet struct{ queue Queue[struct{}] }

var plainWaiters Waiters[struct{}]

// Until spins for a step, and then sleeps, until ready reports true. Whoever makes it true must then
// call Wake.
func (s *WaitSet) Until(kind Kind, ready func() bool) {
	if !spin.Until(spin.Step, ready) {
		s.Sleep(kind, nil, ready)
	}
}

// Sleep is Until without the spin. It reports false if done, which may be nil, is closed first. ready is
// called after a full barrier, under no lock, and not again once it has reported true.
func (s *WaitSet) Sleep(kind Kind, done <-chan struct{}, ready func() bool) (ok bool) {
	w, guard := plainWaiters.Get(kind), Guard(s)
	for !ok {
		guard.LockUnseen()
		s.queue.Push(w)
		// Orders the announcement before the recheck. Pairs with Wake.
		arch.SmpMb()
		guard.UnlockUnseen()
		if ok = ready(); ok {
			s.queue.Withdraw(guard, w)
		} else if s.queue.Await(guard, w, done) {
			ok = ready()
		} else {
			break
		}
	}
	plainWaiters.Put(w)
	return ok
}

// Wake wakes all who sleep.
func (s *WaitSet) Wake() {
	// Orders the caller's change before the look for sleepers. Pairs with Sleep.
	arch.SmpMb()
	if s.HasSleepers() {
		s.WakeAll()
	}
}

// HasSleepers and WakeAll are the halves of Wake, for a caller that has its own barrier.
func (s *WaitSet) HasSleepers() bool {
	race.Disable()
	empty := s.queue.IsEmpty()
	race.Enable()
	return !empty
}

// WakeAll is explained at HasSleepers.
func (s *WaitSet) WakeAll() {
	guard := Guard(s)
	guard.LockUnseen()
	sleepers := s.queue.RemoveAll()
	guard.UnlockUnseen()
	sleepers.Wake()
}

// AfterUpdate is a full barrier when it follows a Swap, Add or successful CompareAndSwap.
// It is the kernel's smp_mb__after_atomic, and free on x86.
func AfterUpdate() {
	if !build.Native || runtime.GOARCH != "amd64" {
		// Orders the update before the next look. Pairs with the barrier of whoever that looks for.
		arch.SmpMb()
	}
}
