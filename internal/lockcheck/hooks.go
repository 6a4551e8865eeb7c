//go:build kernsync_lockdep

package lockcheck

import (
	"sync"
	"time"
)

// Enabled reports whether the validator is at work.
const Enabled = true

// Wait comes before a wait for a lock. The caller then calls Granted.
//
//go:norace
func Wait(s *State, mode Mode) *Hold {
	h := examine(s, mode)
	h.owner.waiting = h
	if h.lock.waiters++; h.lock.waiters > 1 || h.lock.holds.first != nil {
		watchWaits()
	}
	unlockRecords()
	return h
}

// Granted follows the wait.
//
//go:norace
func (h *Hold) Granted() {
	lockRecords()
	h.owner.waiting = nil
	h.lock.waiters--
	h.ordered = true
	h.begin()
	unlockRecords()
}

// Check comes before a wait for those who hold s in the given mode, after which the caller holds nothing.
//
//go:norace
func Check(s *State, mode Mode) {
	examine(s, mode).discard()
	unlockRecords()
}

// Enter follows a taking that could not have waited, and so adds no order.
//
//go:norace
func Enter(s *State, mode Mode) {
	g := lockAsCaller()
	g.spendNest(s.lock())
	g.newHold(s.lock(), mode).begin()
	unlockRecords()
}

// Tried is Enter if *taken.
func Tried(s *State, mode Mode, taken *bool) {
	if *taken {
		Enter(s, mode)
	}
}

// Release comes before an unlock, by any goroutine.
//
//go:norace
func Release(s *State, mode Mode) {
	g := lockAsCaller()
	l := s.lock()
	if h := g.holdOn(l, true); h != nil && h.mode == mode {
		h.end()
	} else if h := l.oldestHold(mode); h != nil {
		h.handOn()
	}
	unlockRecords()
}

// grace returns how long a goroutine that seems to wait for itself gives another to release what it may
// have handed on. That is likely only of a reader, or if a goroutine that it started is alive. Otherwise
// the report must come at once, before the program can end.
func grace(id uint64, mode Mode) time.Duration {
	if mode == Section || mode == Shared || hasLiveChild(id) {
		return 50 * time.Millisecond
	}
	return 0
}

// examine reports what is wrong with a wait, and returns with the records locked.
//
//go:norace
func examine(s *State, mode Mode) *Hold {
	explained := false
	for napped, limit := time.Duration(0), time.Duration(-1); ; {
		g := lockAsCaller()
		h := g.newHold(s.lock(), mode)
		h.explained = explained
		mine := g.holdOn(h.lock, false)
		if mine != nil && napped != limit && !h.lock.class.hasReported(selfProblem(mine, h)) {
			unlockRecords()
			if limit < 0 {
				limit = grace(g.id, mode)
			}
			nap := min(napped/2+10*time.Microsecond, limit-napped)
			time.Sleep(nap)
			napped += nap
			continue
		}
		f := h.problem(mine)
		if f == nil {
			g.spendNest(h.lock)
			return h
		}
		unlockRecords()
		f.deliver()
		explained = true
	}
}

// problem returns a problem with the wait that has not been reported yet, or nil.
//
//go:norace
func (h *Hold) problem(mine *Hold) *finding {
	if mine != nil {
		h.explained = true
		if !h.lock.class.firstReport(selfProblem(mine, h)) {
			return nil
		}
		return selfFinding(mine, h)
	}
	const newest = 32 // of those that were waited for; older holds are ordered before these already
	for k, n := h.owner.holds.first, 0; k != nil && n < newest; k = k.next {
		held := k.of
		if held.ordered && !held.loose {
			n++
		}
		if held.loose || held.lock.class == h.lock.class && h.owner.nested == h.lock {
			continue
		}
		if f := addOrder(held, h); f != nil {
			return f
		}
	}
	return nil
}

func stateOf(l sync.Locker) *State {
	ours, ok := l.(interface{ state() *State })
	if !ok {
		panic("lockdep: the lock is not one of this module's")
	}
	return ours.state()
}

// SetClass is explained in package lockdep, as are Nest and AssertHeld.
//
//go:norace
func SetClass(l sync.Locker, name string) {
	s := stateOf(l)
	if name == "" {
		panic("lockdep: a class needs a name")
	}
	lockRecords()
	s.lock().class = classNamed(name)
	unlockRecords()
}

//go:norace
func Nest(l sync.Locker) {
	s := stateOf(l)
	g := lockAsCaller()
	g.nested = s.lock()
	unlockRecords()
}

//go:norace
func (g *goroutine) spendNest(l *lock) {
	if g.nested == l {
		g.nested = nil
	}
}

//go:norace
func AssertHeld(l sync.Locker) {
	s := stateOf(l)
	g := lockAsCaller()
	var f *finding
	if lock := s.lock(); g.holdOn(lock, true) == nil && lock.class.firstReport(notHeldProblem) {
		f = notHeldFinding(g.newHold(lock, Exclusive))
	}
	unlockRecords()
	if f != nil {
		f.deliver()
	}
}
