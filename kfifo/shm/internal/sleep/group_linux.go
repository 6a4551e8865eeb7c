package sleep

import (
	"time"
	"unsafe"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/park"
	"github.com/kernsync/kernsync/internal/race"
)

// A sleeper with a thread of its own wakes soonest, but Go dies at 10,000 threads. So
// only this many get one, and idle sleepers leave most of them to the busy.
const (
	maxAlone     = 64
	maxIdleAlone = 16

	// Without futex_waitv a group has to poll, which is worse than a thread each until
	// threads run short.
	maxAloneWithoutWaitv = 2000
)

// alone counts the sleepers that have a thread of their own. It steers only speed.
var alone arch.Uint32

func addAlone(n int32) int32 {
	race.Disable()
	defer race.Enable()
	return int32(alone.Add(uint32(n)))
}

// awaitChange sleeps while word holds expected, for at most timeout. It may return early.
func awaitChange(word *arch.Uint32, expected uint32, timeout time.Duration, idle bool) error {
	n := addAlone(1)
	if crowded := n > maxAlone || idle && n > maxIdleAlone; crowded && (n > maxAloneWithoutWaitv || hasFutexWaitv()) {
		addAlone(-1)
		return awaitInGroup(word, expected, timeout)
	}
	defer addAlone(-1)
	return futexWait(unsafe.Pointer(word), expected, timeout)
}

const (
	groupSeats = 127 // futex_waitv takes 128 words, and one is for arrivals

	// How often a leader looks at the words where there is no futex_waitv. It costs a
	// full group about a hundredth of a core.
	pollInterval = 10 * time.Millisecond
)

// A group is some sleepers that share a thread. One of them, the leader, waits in the
// kernel for all their words and unparks those whose word has changed. When it goes, it
// unparks another to lead. They all time out together, with the earliest.
type group struct {
	next     *group
	seats    [groupSeats]seat
	taken    int
	leader   *seat
	deadline time.Duration // by Now; 0 if all have timed out

	watching bool   // the leader has made its list, so that a newcomer must wake it
	arrivals uint32 // the futex for that
	entries  [1 + groupSeats]futexEntry
}

// A seat's word stays mapped while it is taken, since its sleeper is within a call.
type seat struct {
	word     *arch.Uint32 // nil if the seat is free
	expected uint32
	asleep   bool
	parker   Parker
}

var groups struct {
	mu    hiddenMutex // guards every group
	first *group
}

//go:norace
func awaitInGroup(word *arch.Uint32, expected uint32, timeout time.Duration) (err error) {
	deadline := Now() + timeout
	groups.mu.lock()
	g, s := takeSeat()
	s.word, s.expected, s.asleep = word, expected, true
	if g.taken == 1 || g.deadline == 0 || deadline < g.deadline {
		g.deadline = deadline
	}
	if g.watching {
		g.watching = false
		g.arrivals++
		groups.mu.unlock()
		futexWake(unsafe.Pointer(&g.arrivals))
		groups.mu.lock()
	}
	for s.asleep && err == nil {
		if g.leader == nil {
			err = g.lead(s)
		} else {
			groups.mu.unlock()
			s.parker.Park()
			groups.mu.lock()
		}
	}
	s.word = nil
	g.taken--
	groups.mu.unlock()
	return err
}

//go:norace
func takeSeat() (*group, *seat) {
	link := &groups.first
	for *link != nil && (*link).taken == groupSeats {
		link = &(*link).next
	}
	if *link == nil {
		*link = new(group)
	}
	g, i := *link, 0
	for g.seats[i].word != nil {
		i++
	}
	g.taken++
	return g, &g.seats[i]
}

// lead watches for the group until the leader's own sleep ends.
//
//go:norace
func (g *group) lead(own *seat) (err error) {
	g.leader = own
	for othersRunnable := true; own.asleep && err == nil; othersRunnable = g.wakeDue() {
		if othersRunnable {
			// A thread in a system call keeps its P for a while, and with it those who
			// were just woken. And whoever joins meanwhile need not wake the leader.
			groups.mu.unlock()
			park.Yield()
			groups.mu.lock()
		}
		err = g.watch()
	}
	own.asleep, g.leader = false, nil
	for i := range g.seats {
		if s := &g.seats[i]; s.asleep {
			s.parker.Unpark()
			break
		}
	}
	return err
}

// watch waits, without the lock, for a word to change, a newcomer or the deadline.
//
//go:norace
func (g *group) watch() (err error) {
	arrivals, deadline, n := g.arrivals, g.deadline, 1
	g.entries[0] = entryFor(unsafe.Pointer(&g.arrivals), arrivals)
	for i := range g.seats {
		if s := &g.seats[i]; s.asleep {
			g.entries[n] = entryFor(unsafe.Pointer(s.word), s.expected)
			n++
		}
	}
	g.watching = true
	groups.mu.unlock()
	if futexWaitAny(g.entries[:n], deadline) != nil { // an old kernel, or a sandbox
		err = futexWait(unsafe.Pointer(&g.arrivals), arrivals, pollInterval)
	}
	groups.mu.lock()
	g.watching = false
	return err
}

// wakeDue ends the sleeps that are over, and reports whether there were any.
//
//go:norace
func (g *group) wakeDue() (woke bool) {
	timedOut := Now() >= g.deadline
	if timedOut {
		g.deadline = 0
	}
	for i := range g.seats {
		if s := &g.seats[i]; s.asleep && (timedOut || s.word.ReadOnce() != s.expected) {
			s.asleep, woke = false, true
			if s != g.leader {
				s.parker.Unpark()
			}
		}
	}
	return woke
}
