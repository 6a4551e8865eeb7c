//go:build kernsync_lockdep

package lockcheck

import (
	"runtime"
	"sync"

	"github.com/kernsync/kernsync/internal/race"
)

var records sync.Mutex

func lockRecords() {
	race.Disable()
	records.Lock()
}

func unlockRecords() {
	records.Unlock()
	race.Enable()
}

// A State is embedded in each lock. So a new lock at a dead one's address starts afresh.
type State struct{ life *life }

// A life is reachable from its lock alone, so that the collector tells us when that has died.
type life struct{ lock *lock }

// state is promoted to whatever embeds a lock, and so leads from a sync.Locker to its State.
func (s *State) state() *State { return s }

type lock struct {
	class    *class
	own      class // unless SetClass has given it another
	holds    list[Hold]
	waiters  int
	lastTick uint64
	handedOn [4]uintptr // hashes of the stacks whose holds another goroutine has released, newest first
}

// A Hold is one goroutine's taking of one lock.
type Hold struct {
	lock                   *lock
	owner                  *goroutine
	ofLock, ofOwner        link[Hold]
	mode                   Mode
	stack                  stack
	serial                 uint64 // 0 unless it has added to the graph
	loose                  bool   // it is expected to be handed on, and so orders nothing
	ordered                bool   // it was waited for, and so comes after its owner's older holds
	explained              bool   // a report has said why it may wait for ever
	ticksWaited, ticksHeld int
}

//go:norace
func (s *State) lock() *lock {
	if s.life == nil {
		l := new(lock)
		l.class = &l.own
		s.life = &life{l}
		runtime.AddCleanup(s.life, forget, l)
	}
	return s.life.lock
}

//go:norace
func forget(l *lock) {
	lockRecords()
	l.own.disconnect()
	for l.holds.first != nil {
		l.holds.first.of.end()
	}
	unlockRecords()
}

//go:norace
func (g *goroutine) newHold(l *lock, mode Mode) *Hold {
	h := g.spare
	if g.spare = nil; h == nil {
		h = new(Hold)
	}
	*h = Hold{lock: l, owner: g, mode: mode}
	h.stack.capture()
	if c := l.class; c.firstUse[0] == 0 {
		c.firstUse, c.mode = h.stack, mode
	}
	return h
}

//go:norace
func (h *Hold) begin() {
	if l := h.lock; l.handedOn[0] != 0 {
		site := h.stack.hash()
		h.loose = site == l.handedOn[0] || site == l.handedOn[1] || site == l.handedOn[2] || site == l.handedOn[3]
	}
	if h.lock.waiters > 0 {
		watchWaits()
	}
	h.lock.holds.push(&h.ofLock, h)
	h.owner.holds.push(&h.ofOwner, h)
}

//go:norace
func (h *Hold) end() {
	h.lock.holds.remove(&h.ofLock)
	h.owner.holds.remove(&h.ofOwner)
	h.discard()
}

//go:norace
func (h *Hold) discard() { h.lock, h.owner.spare = nil, h }

// handOn ends a hold that another goroutine has released. Its owner was not waiting with it after all.
//
//go:norace
func (h *Hold) handOn() {
	if l := h.lock; !h.loose {
		l.handedOn = [4]uintptr{h.stack.hash(), l.handedOn[0], l.handedOn[1], l.handedOn[2]}
	}
	if h.serial != 0 {
		h.lock.class.retract(h.serial)
	}
	h.end()
}

// holdOn returns g's newest hold on l, or nil. Either list may be long, so it searches both in step.
//
//go:norace
func (g *goroutine) holdOn(l *lock, evenLoose bool) *Hold {
	for mine, its := g.holds.first, l.holds.first; mine != nil && its != nil; mine, its = mine.next, its.next {
		if h := mine.of; h.lock == l && (evenLoose || !h.loose) {
			return h
		}
		if h := its.of; h.owner == g && (evenLoose || !h.loose) {
			return h
		}
	}
	return nil
}

//go:norace
func (l *lock) oldestHold(mode Mode) (oldest *Hold) {
	const deepEnough = 64 // among more readers than this, a guess is as good
	for k, n := l.holds.first, 0; k != nil && n < deepEnough; k, n = k.next, n+1 {
		if h := k.of; h.mode == mode && (oldest == nil || h.loose || !oldest.loose) {
			oldest = h
		}
	}
	return oldest
}
