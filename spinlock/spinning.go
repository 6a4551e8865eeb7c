package spinlock

import (
	"time"

	"github.com/kernsync/kernsync/internal/park"
	"github.com/kernsync/kernsync/internal/spin"
)

const (
	// So many writers may spin on one lock, and so many readers. More would only slow the holder.
	maxSpinners = 4
	spinnerMask = 7
)

var (
	// A lock that one core takes this often gains nothing from a second: moving its lines takes longer.
	hotTurn = spin.Knob("HOT", 200)
	// Long enough to see a few such turns, after the miss that our own try has caused.
	firstLook = spin.Knob("LOOK", 600)
	awayLimit = spin.Knob("AWAY", 10000)
	sample    = uint32(spin.Knob("SAMPLE", 1))
	busyLimit = spin.Knob("BUSY", 1500)
)

// spin is a newcomer's spin, which ends early if any of the forbidding flags is set. spinner is
// spinningWriter or spinningReader.
func (l line) spin(spinner, forbidding uint32, take func() bool) (taken bool) {
	limit := l.spinLimit()
	if limit == 0 {
		return false
	}
	if l.turns()%sample == 0 {
		l.giveWay()
	}
	if !l.enterSpinners(spinner) {
		return false
	}
	spin.Until(limit, func() bool {
		state := l.state.ReadOnce()
		taken = state&forbidding == 0 && take()
		return taken || state&reserved != 0
	})
	l.state.Add(-spinner)
	return taken
}

func (l line) spinAtFront(take func() bool) bool { return spin.Until(l.spinLimit(), take) }

// spinLimit says how long it is worth spinning.
//
// If other goroutines want this P, a spin that succeeds keeps them from it for a time slice, and one
// of them may be halfway through Lock. So without a queue the caller starts one. With a queue it
// spins briefly all the same, since the clock will send it there soon enough.
func (l line) spinLimit() time.Duration {
	switch free := spin.Free(); {
	case free && !park.Profiling(): // the mutex profile sees only sleep
		return spin.Limit
	case free || l.state.ReadOnce()&queued != 0 && spin.Possible():
		return busyLimit
	}
	return 0
}

func (l line) enterSpinners(spinner uint32) bool {
	for state := l.state.ReadOnce(); state/spinner&spinnerMask < maxSpinners; state = l.state.ReadOnce() {
		if l.state.CompareAndSwap(state, state+spinner) {
			return true
		}
	}
	return false
}

// giveWay stays away from the lock for as long as others take it flat out, up to a limit.
func (l line) giveWay() {
	for pause := firstLook; pause <= awayLimit; pause *= 2 {
		before := l.turns()
		spin.For(pause)
		if time.Duration((l.turns()-before)%turnsLap)*hotTurn < pause {
			return
		}
	}
}
