package queued

import (
	"time"

	"github.com/kernsync/kernsync/internal/park"
	"github.com/kernsync/kernsync/internal/spin"
)

const (
	spinnerMask = 7

	// A lock that one core takes this often gains nothing from a second: moving its lines takes longer.
	hotTurn = 200 * time.Nanosecond
	// Long enough to see a few such turns, after the miss that our own try has caused.
	firstLook = 3 * hotTurn
	// That look outlasts most waits, so on a lock that is not known to be hot few spinners take it.
	turnsPerLook = 16
)

// spin repeats a newcomer's try, which any of the forbidding flags makes fail. spinner is spinningWriter or
// spinningReader.
func (l line) spin(spinner, forbidding uint32, try func() bool) (taken bool) {
	limit := l.spinLimit(forbidding)
	if limit == 0 {
		return false
	}
	l.giveWayIfHot()
	if !l.enterSpinners(spinner) {
		return false
	}
	taken = spin.Until(limit, try)
	l.state.Add(-spinner)
	return taken
}

func (l line) spinAtFront(take func() bool) bool { return spin.Until(l.spinLimit(0), take) }

// spinLimit says how long it is worth spinning.
//
// If other goroutines want this P, a spin that succeeds keeps them from it for a time slice, and one
// of them may be halfway through Lock. So without a queue the caller starts one. With a queue it
// spins briefly all the same, since the clock will send it there soon enough; but not if it must
// let the first waiter go first, which may be waiting for this very P.
func (l line) spinLimit(forbidding uint32) time.Duration {
	free, state := spin.Free(), l.state.ReadOnce()
	switch {
	case free && !park.Profiling(): // the mutex profile sees only sleep
		return spin.Limit
	case free || state&(occupied|forbidding&(reserved|writerFirst)) == occupied && spin.Possible():
		return spin.Step
	}
	return 0
}

func (l line) enterSpinners(spinner uint32) bool {
	for state := l.state.ReadOnce(); state/spinner&spinnerMask < spin.MaxSpinners; state = l.state.ReadOnce() {
		if l.state.CompareAndSwap(state, state+spinner) {
			return true
		}
	}
	return false
}

func (l line) giveWayIfHot() {
	wasHot := l.state.ReadOnce()&hot != 0
	if !wasHot && l.turns()%turnsPerLook != 0 {
		return
	}
	switch isHot := l.giveWay(); {
	case isHot && !wasHot:
		l.change(0, hot)
	case wasHot && !isHot:
		l.change(hot, 0)
	}
}

// giveWay stays away from the lock for as long as others take it flat out, up to a limit, and reports
// whether they did.
func (l line) giveWay() (flatOut bool) {
	for pause := firstLook; pause <= spin.Limit; pause *= 2 {
		before := l.turns()
		spin.For(pause)
		if time.Duration((l.turns()-before)%turnsLap)*hotTurn < pause {
			break
		}
		flatOut = true
	}
	return flatOut
}
