//go:build kernsync_lockdep

package lockcheck

import "time"

const (
	tickLength = time.Second
	// A waiter is stuck once it has been behind one holder at this many ticks. A long line that moves is not.
	stuckTicks = 5
)

var ticking bool

// watchWaits starts the ticks. While one is pending the runtime does not end the program for having all its
// goroutines asleep; they stop once every waiter has been reported, and then it does.
//
//go:norace
func watchWaits() {
	if !ticking && !inBubble() { // a timer made there would run on the bubble's clock
		ticking = true
		time.AfterFunc(tickLength, tick)
	}
}

//go:norace
func tick() {
	for f := ageWaits(); f != nil; f = f.next {
		f.deliver()
	}
}

//go:norace
func ageWaits() (stuck *finding) {
	lockRecords()
	ticking = false
	serials++
	for i := range goroutines {
		for g := goroutines[i]; g != nil; g = g.next {
			w := g.waiting
			if w == nil || w.explained || w.lock.class.hasReported(stuckProblem) {
				continue
			}
			watchWaits()
			holder := w.lock.ageHolds(serials)
			if w.ticksWaited++; holder != nil && min(w.ticksWaited, holder.ticksHeld) >= stuckTicks {
				w.lock.class.firstReport(stuckProblem)
				f := stuckFinding(holder, w)
				f.next, stuck = stuck, f
			}
		}
	}
	unlockRecords()
	return stuck
}

// ageHolds counts a tick once, however many wait, and returns the oldest hold.
//
//go:norace
func (l *lock) ageHolds(tick uint64) (oldest *Hold) {
	for k := l.holds.first; k != nil; k = k.next {
		if oldest = k.of; l.lastTick != tick {
			oldest.ticksHeld++
		}
	}
	l.lastTick = tick
	return oldest
}

// inBubble repeats spin.InBubble, since spin's tests import this package.
func inBubble() bool {
	now := time.Now()
	return now == now.Round(0)
}
