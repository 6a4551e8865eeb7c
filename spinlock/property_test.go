package spinlock_test

import (
	"sync/atomic"
	"testing"

	"pgregory.net/rapid"

	"github.com/kernsync/kernsync/internal/testkit"
	"github.com/kernsync/kernsync/spinlock"
)

type side int

const (
	reading side = iota
	writing
)

// An rwMachine drives an RWMutex beside a model of it. It lets the lock come to rest
// after each step, so nobody steals and the line is served in order.
type rwMachine struct {
	rw      spinlock.RWMutex
	entered [2]atomic.Int32 // by side, as are the next two

	admitted [2]int32
	holders  [2]int
	line     []side
}

func TestRWMutexFollowsModel(t *testing.T) {
	testkit.SetProcs(t, 1) // counting sleepers stops the world, which is then cheap
	actions := rapid.SampledFrom([]string{"lock", "unlock", "try"})
	sides := rapid.SampledFrom([]side{reading, writing})
	rapid.Check(t, func(t *rapid.T) {
		m := new(rwMachine)
		defer m.drain(t)
		for _, action := range rapid.SliceOfN(actions, 6, 24).Draw(t, "actions") {
			switch s := sides.Draw(t, "side"); action {
			case "lock":
				m.lock(t, s)
			case "unlock":
				m.unlock(t, s)
			case "try":
				m.try(t, s)
			}
		}
	})
}

func (m *rwMachine) hasRoom(s side) bool {
	return m.holders[writing] == 0 && (s == reading || m.holders[reading] == 0)
}

func (m *rwMachine) lock(t testkit.TB, s side) {
	go func() {
		[]func(){m.rw.RLock, m.rw.Lock}[s]()
		m.entered[s].Add(1)
	}()
	m.line = append(m.line, s)
	m.settle(t)
}

func (m *rwMachine) unlock(t testkit.TB, s side) {
	unlock := []func(){m.rw.RUnlock, m.rw.Unlock}[s]
	if m.holders[s] == 0 {
		testkit.Panics(t, []string{noReaderPanic, noWriterPanic}[s], unlock)
		return
	}
	testkit.Run(t, unlock)
	m.holders[s]--
	m.settle(t)
}

func (m *rwMachine) try(t testkit.TB, s side) {
	got := []func() bool{m.rw.TryRLock, m.rw.TryLock}[s]()
	if got != (m.hasRoom(s) && len(m.line) == 0) {
		t.Fatalf("side %d tried and got %v, with holders %v and line %v", s, got, m.holders, m.line)
	}
	if got {
		m.holders[s]++
	}
}

// settle admits from the model's line, and waits for the lock to do the same.
func (m *rwMachine) settle(t testkit.TB) {
	for ; len(m.line) > 0 && m.hasRoom(m.line[0]); m.line = m.line[1:] {
		m.holders[m.line[0]]++
		m.admitted[m.line[0]]++
	}
	testkit.Eventually(t, "the lock to admit whom the model did", func() bool {
		entered := [2]int32{m.entered[reading].Load(), m.entered[writing].Load()}
		return entered == m.admitted && testkit.Parked() == len(m.line)
	})
}

func (m *rwMachine) drain(t testkit.TB) {
	for m.holders != [2]int{} {
		if m.holders[reading] > 0 {
			m.unlock(t, reading)
		} else {
			m.unlock(t, writing)
		}
	}
	m.try(t, writing)
}
