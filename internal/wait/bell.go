package wait

import (
	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/membarrier"
	"github.com/kernsync/kernsync/internal/model"
	"github.com/kernsync/kernsync/internal/race"
	"github.com/kernsync/kernsync/internal/ring"
)

// A Bell lets one goroutine sleep until another, which rings after each step it
// takes, has got far enough. Each role may change hands.
//
// The two need a full barrier between them. A fence in every ring would cost more
// than the step, and a HeavyMb at every park more than the park. So the bell has
// two modes: the ringer fences while sleeps are frequent, and after many rings
// that nobody heard it leaves the barrier to the sleeper.
//
//	light <--- many rings unheard --- fenced <--- Wake --- sleeping
//	light ------------ Rest --------> fenced ---- SmpMb --> sleeping
//	light ------------------------ HeavyMb ---------------> sleeping
//
// The race detector sees none of the ringer's accesses. It would otherwise order
// all that a sleeper had done before its waker, and miss races between the two.
type Bell struct {
	mode   arch.Uint32
	tokens tokens
	_      ring.Pad

	// The ringer's own.
	unheard   uint32 // rings since the last one that woke somebody
	patience  uint32 // how many must go unheard before the bell turns light
	wentLight bool
	_         ring.Pad
}

const (
	fenced = iota
	light
	sleeping
)

const (
	// Few enough that a ringer with a core to itself loses next to nothing.
	minPatience = 32
	// A HeavyMb costs about as much as this many fences, so however the sleeper
	// behaves, the bell costs at most twice what the better mode would have.
	maxPatience = 4096
)

// Init makes the bell ready for use.
func (b *Bell) Init() {
	b.tokens.init(1)
	b.patience = minPatience
	if model.Running() {
		b.patience = 1
	}
}

// Unattended reports whether the ringer may leave out its Ring. It is apart from
// Ring so that it inlines. Together they are a full barrier with respect to
// Sleep and Sync.
func (b *Bell) Unattended() bool {
	// Orders the ringer's step before the look at the mode. Pairs with the
	// HeavyMb in announce.
	arch.LightMb()
	return b.mode.ReadOnce() == light
}

// Ring wakes the sleeper, if there is one. Only the ringer may call it.
func (b *Bell) Ring() {
	membarrier.Start()
	if b.wentLight { // and the sleeper has paid a HeavyMb to end that
		b.wentLight = false
		b.patience = min(4*b.patience, maxPatience)
	}
	if b.Wake() {
		b.unheard = 0
	} else if b.unheard++; b.unheard >= b.patience {
		b.unheard = 0
		race.Disable()
		b.wentLight = b.mode.CompareAndSwap(fenced, light)
		race.Enable()
	}
}

// Rest tells the bell that the ringer is about to sleep itself, so that the other
// side can do so without a HeavyMb. Two goroutines that take turns on one core
// thus pay for neither kind of barrier.
func (b *Bell) Rest() {
	if race.Enabled {
		race.Disable()
		defer race.Enable()
	}
	// Release: the steps taken without a fence before the change of mode. Pairs
	// with announce.
	if b.wentLight && b.mode.CompareAndSwap(light, fenced) {
		b.wentLight = false
		b.patience = max(b.patience/2, min(b.patience, minPatience))
	}
}

// Wake wakes the sleeper and reports whether there was one. Anyone may call it.
func (b *Bell) Wake() bool {
	if race.Enabled {
		race.Disable()
		defer race.Enable()
	}
	if !b.claimSleeper() {
		// Orders the caller's change before the next look at the mode. Pairs with either
		// barrier in announce.
		arch.SmpMb()
		if !b.claimSleeper() {
			return false
		}
	}
	b.tokens.put() // if one is left over from an earlier sleep, that one serves
	return true
}

func (b *Bell) claimSleeper() bool {
	// Release: the caller's change before the claim. Pairs with announce, in case the sleeper
	// is woken by a token that was left over, and not by this one.
	return b.mode.ReadOnce() == sleeping && b.mode.CompareAndSwap(sleeping, fenced)
}

// Sleep parks until ready reports true, or done is closed, and returns ready's
// last answer. Only the sleeper may call it.
func (b *Bell) Sleep(done <-chan struct{}, ready func() bool) (ok bool) {
	noteParking()
	for !ok {
		b.announce(sleeping)
		if ok = ready(); ok || !b.tokens.take(done) {
			break
		}
		ok = ready()
	}
	if b.mode.ReadOnce() == sleeping {
		b.mode.CompareAndSwap(sleeping, fenced)
	}
	return ok
}

// Sync is the sleeper's half of the barrier, without the sleep.
func (b *Bell) Sync() { b.announce(fenced) }

func (b *Bell) announce(mode uint32) {
	if b.mode.Swap(mode) == light {
		// Orders the announcement before the recheck. Pairs with Unattended.
		arch.HeavyMb()
	} else {
		// Orders the announcement before the recheck. Pairs with Wake.
		AfterUpdate()
	}
}
