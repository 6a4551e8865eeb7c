package locktest

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/kernsync/kernsync/internal/testing/testkit"
)

// A machine drives a lock one step at a time beside a model of it.
type machine struct {
	Subject
	lock     Locker
	held     bool
	waiting  []int
	arrivals int
	granted  chan int
}

func (s Subject) followsModel(t *testing.T) {
	testkit.SetProcs(t, 1) // counting sleepers stops the world, which is then cheap
	steps := rapid.SliceOfN(rapid.SampledFrom([]string{"Lock", "Unlock", "TryLock"}), 4, 16)
	rapid.Check(t, func(t *rapid.T) {
		m := machine{Subject: s, lock: s.New(), granted: make(chan int, 16)}
		for _, step := range steps.Draw(t, "steps") {
			switch step {
			case "Lock":
				m.arrive(t)
			case "Unlock":
				m.unlock(t)
			case "TryLock":
				m.tryLock(t)
			}
			checkQueries(t, m.lock, m.held, len(m.waiting) > 0)
		}
		for m.held {
			m.unlock(t)
		}
		checkFree(t, m.lock)
	})
}

func (m *machine) arrive(t testkit.TB) {
	id := m.arrivals
	m.arrivals++
	m.waiting = append(m.waiting, id)
	go func() {
		m.lock.Lock()
		m.granted <- id
	}()
	if m.held {
		testkit.AwaitParked(t, len(m.waiting))
	} else {
		m.awaitGrant(t)
	}
}

func (m *machine) unlock(t testkit.TB) {
	if !m.held {
		testkit.Panics(t, m.UnlockPanic, m.lock.Unlock)
		return
	}
	testkit.Run(t, m.lock.Unlock)
	m.held = false
	if len(m.waiting) > 0 {
		m.awaitGrant(t)
	}
}

func (m *machine) tryLock(t testkit.TB) {
	if got := m.lock.TryLock(); got == m.held {
		t.Fatalf("TryLock() = %v with held = %v", got, m.held)
	}
	m.held = true
}

func (m *machine) awaitGrant(t testkit.TB) {
	var id int
	testkit.Run(t, func() { id = <-m.granted })
	place := slices.Index(m.waiting, id)
	if m.FIFO && place != 0 {
		t.Fatalf("granted to %d of the line %v", id, m.waiting)
	}
	m.waiting = slices.Delete(m.waiting, place, place+1)
	m.held = true
}
