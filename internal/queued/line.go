package queued

import (
	"time"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/model"
	"github.com/kernsync/kernsync/internal/park"
)

// A line is the wait queue of a Mutex or an RWMutex, seen together with the rest of the lock.
//
// Waiters sleep in order of arrival. Only the first competes for the lock: each release wakes it, and
// it spins and goes back to sleep until it wins. Then the next is first.
//
// Newcomers compete too, which keeps the lock busy while a sleeper wakes. But once the first waiter is
// overdue the lock is reserved for it: newcomers keep out, and the release yields it the P. Newcomers
// watch the clock for it, since it may be waiting for a P itself.
//
// A reservation does not bar the newcomer that makes it, which so gives up its P by yielding and stays
// runnable. Were it to join the line, a long line would never shorten, and other Ps would idle.
//
// A reservation ends with its waiter. Were the next to inherit it, a line that takes over a millisecond to
// serve would stay overdue, and every turn would cost a goroutine switch.
type line struct {
	state *arch.Uint32
	queue *waitQueue
	turnCounter
}

type turnCounter interface {
	turns() uint32 // how often the lock has been taken, modulo turnsLap
}

// The bits of a line's state.
const (
	occupied    = 1 << iota // the queue is not empty
	asleep                  // the first waiter is parked, and whoever clears this must wake it
	reserved                // only the first waiter may take the lock
	writerFirst             // the first waiter is a writer, and new readers must let it in
	hot                     // when a spinner last looked, one core was taking the lock flat out

	spinningWriter = 1 << 5 // a count of three bits
	spinningReader = 1 << 8 // another
	lockOwnBits    = 1 << 11

	needsHandOver = asleep | reserved
)

// The first waiter is overdue once it has reached any of these.
const (
	patience      = time.Millisecond // sync.Mutex's, too
	maxLosses     = 2                // wake-ups after which it did not get the lock
	turnsPatience = 1 << 18          // for where the clock stands still; more than fit in a millisecond
)

const (
	turnsPerCheck = 64 // reading the clock takes as long as several turns
	turnsLap      = 1 << 24
)

type (
	waitQueue = park.Queue[request]
	waiter    = park.Waiter[request]
)

type request struct {
	since    time.Duration // on the clock
	turn     uint32
	shared   bool
	admitted bool // the reader ahead has taken the lock for this one too
}

var waiters park.Waiters[request]

// A claim is one way to take a lock.
type claim struct {
	take    func() bool // if it is free, whoever waits
	atFront func()      // if not nil, is called on becoming the first waiter
	share   func()      // takes it once more, for another reader; nil if the claim is exclusive
}

func (c claim) isShared() bool { return c.share != nil }

func (l line) guard() *park.Mutex { return park.Guard(l.queue) }

// wait joins the line and takes the lock in its turn. It reports false if done is closed first.
//
//go:norace
func (l line) wait(c claim, done <-chan struct{}) (taken bool) {
	if !model.Running() && park.IsDone(done) { // the checker lets it close at any later step
		return false
	}
	w := waiters.Get(kindOfSleep(done))
	w.Value = request{since: clock(), turn: l.turns(), shared: c.isShared()}
	switch first := l.join(w); {
	case !first && !w.Park(done):
		taken = l.giveUp(w, c)
	case w.Value.admitted:
		taken = true
	default:
		taken = l.compete(w, c, !first, done)
		l.leave(w, c, taken)
	}
	waiters.Put(w)
	return taken
}

// kindOfSleep lets a bubble's clock advance during a wait that a deadline could end.
func kindOfSleep(done <-chan struct{}) park.Kind {
	if done != nil && park.KindHere() == park.Durable {
		return park.Durable
	}
	return park.Contended
}

func (l line) join(w *waiter) (first bool) {
	l.guard().LockUnseen()
	if first = l.queue.IsEmpty(); first {
		l.change(0, occupied)
	}
	l.queue.Push(w)
	l.guard().UnlockUnseen()
	return first
}

// compete is the first waiter's loop. One that has only just joined has had its spin.
func (l line) compete(w *waiter, c claim, woken bool, done <-chan struct{}) bool {
	if c.atFront != nil {
		c.atFront()
	}
	for losses := 0; ; woken = true {
		if woken {
			if c.take() || l.spinAtFront(c.take) {
				return true
			}
			if losses++; losses >= maxLosses {
				l.change(0, reserved)
			} else {
				l.reserveIfOverdue()
			}
		}
		// Release: who is first before the flag. Pairs with claimSleeper.
		l.state.Add(asleep)
		// Orders the flag before the last try. Pairs with the barrier in each way of releasing.
		park.AfterUpdate()
		if taken := c.take(); taken || !w.Park(done) {
			l.stayAwake(w)
			return taken
		}
	}
}

// stayAwake takes back the first waiter's request for a wake-up, or else the wake-up.
func (l line) stayAwake(w *waiter) {
	if !l.claimSleeper() {
		w.Park(nil)
	}
}

func (l line) claimSleeper() bool {
	for state := l.state.ReadOnce(); state&asleep != 0; state = l.state.ReadOnce() {
		// Acquire: the flag before the look at who is first. Pairs with compete and change.
		if l.state.CompareAndSwap(state, state&^asleep) {
			return true
		}
	}
	return false
}

// handOver follows a release that finds any of the needsHandOver flags.
func (l line) handOver() {
	overdue := l.isReserved()
	l.wakeFirst(overdue)
	if overdue {
		park.Yield()
	}
}

// wakeFirst is for a lock that is free. It may since have been zeroed and reused, but not once the flag is
// ours: the first waiter stays until we have woken it.
//
//go:norace
func (l line) wakeFirst(willYield bool) {
	if !l.claimSleeper() {
		return
	}
	first := l.queue.First()
	isReader := first.Value.shared
	first.Unpark()
	if isReader && !willYield { // it can run beside us, and has the other readers to wake
		park.Hurry()
	}
}

// leave removes the first waiter, which holds the lock if taken, and makes the next one first.
//
//go:norace
func (l line) leave(w *waiter, c claim, taken bool) {
	var woken park.WakeList[request]
	l.guard().LockUnseen()
	l.queue.Remove(w)
	next := l.queue.First()
	for ; taken && c.isShared() && next != nil && next.Value.shared; next = l.queue.First() {
		c.share()
		next.Value.admitted = true
		l.queue.Remove(next)
		woken.Add(next)
	}
	var flags uint32
	switch {
	case next == nil:
	case !taken:
		flags = occupied
		woken.Add(next) // the lock may be free
	case c.isShared():
		flags = occupied | asleep | writerFirst
	default:
		flags = occupied | asleep
	}
	l.change(occupied|reserved|writerFirst, flags)
	l.guard().UnlockUnseen()
	woken.Wake()
}

// giveUp is for a waiter that was not first when it last looked. It reports whether it holds the lock
// all the same.
//
//go:norace
func (l line) giveUp(w *waiter, c claim) (taken bool) {
	l.guard().LockUnseen()
	first, admitted := l.queue.First() == w, w.Value.admitted
	if !first && !admitted {
		l.queue.Remove(w)
	}
	l.guard().UnlockUnseen()
	if admitted {
		return w.Park(nil)
	}
	if first {
		l.stayAwake(w)
		l.leave(w, c, false)
	}
	return false
}

func (l line) isReserved() bool { return l.state.ReadOnce()&reserved != 0 }

// admitsAt reports whether a newcomer may have a turn, which any of the given flags forbids. It must be
// asked about the very turn that is used, or the one that looks at the clock could be skipped each time.
func (l line) admitsAt(turn, forbidding uint32) bool {
	state := l.state.ReadOnce()
	if state&(occupied|reserved) == occupied && isTimeToCheck(turn) {
		l.reserveIfOverdue()
	}
	return state&forbidding == 0
}

// mustAsk reports whether admitsAt might refuse or reserve. It is for the fast paths.
func mustAsk(state, forbidding, turn uint32) bool {
	return state&(occupied|forbidding) != 0 && (state&forbidding != 0 || isTimeToCheck(turn))
}

func isTimeToCheck(turn uint32) bool { return turn%turnsPerCheck == 0 || model.Running() }

func (l line) reserveIfOverdue() {
	l.guard().LockUnseen()
	if first := l.queue.First(); first != nil && l.isOverdue(first) {
		l.change(0, reserved)
	}
	l.guard().UnlockUnseen()
}

//go:norace
func (l line) isOverdue(w *waiter) bool {
	overtaken := (l.turns() - w.Value.turn) % turnsLap
	if model.Running() {
		return overtaken > 0
	}
	return overtaken > turnsPatience || clock()-w.Value.since > patience
}

func (l line) change(clear, set uint32) {
	for {
		state := l.state.ReadOnce()
		// Release: who is first before the flags. Pairs with claimSleeper.
		if l.state.CompareAndSwap(state, state&^clear|set) {
			return
		}
	}
}

var epoch = time.Now() // time.Since reads one clock, where time.Now reads two

func clock() time.Duration { return time.Since(epoch) }
