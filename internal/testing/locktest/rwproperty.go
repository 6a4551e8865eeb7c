package locktest

import (
	"context"
	"slices"
	"sync/atomic"
	"testing"

	"pgregory.net/rapid"

	"github.com/kernsync/kernsync/internal/testing/testkit"
)

type side int

const (
	reading side = iota
	writing
)

// An rwMachine drives an RWMutex beside a model of it. It lets the lock come to rest
// after each step, so nobody steals and the line is served in order.
type rwMachine struct {
	RWSubject
	rw      RWLocker
	entered [2]atomic.Int32 // by side, as are the next two

	admitted [2]int32
	holders  [2]int
	line     []rwWaiter
}

type rwWaiter struct {
	side
	giveUp func(testkit.TB) // nil if it has no context
}

func (s RWSubject) followsModel(t *testing.T) {
	testkit.SetProcs(t, 1) // counting sleepers stops the world, which is then cheap
	actions := rapid.SampledFrom([]string{"lock", "lock", "unlock", "try", "cancel"})
	sides := rapid.SampledFrom([]side{reading, writing})
	rapid.Check(t, func(t *rapid.T) {
		m := &rwMachine{RWSubject: s, rw: s.New()}
		defer m.drain(t)
		for _, action := range rapid.SliceOfN(actions, 6, 24).Draw(t, "actions") {
			switch s := sides.Draw(t, "side"); action {
			case "lock":
				m.lock(t, s, rapid.Bool().Draw(t, "with a context"))
			case "unlock":
				m.unlock(t, s)
			case "try":
				m.try(t, s)
			case "cancel":
				if len(m.line) > 0 {
					m.cancel(t, rapid.IntRange(0, len(m.line)-1).Draw(t, "place"))
				}
			}
		}
	})
}

func (m *rwMachine) hasRoom(s side) bool {
	return m.holders[writing] == 0 && (s == reading || m.holders[reading] == 0)
}

func (m *rwMachine) lock(t testkit.TB, s side, withContext bool) {
	w := rwWaiter{side: s}
	if withContext {
		ctx, cancel := context.WithCancel(context.Background())
		task := testkit.Go(func() {
			if []func(context.Context) error{m.rw.RLockContext, m.rw.LockContext}[s](ctx) == nil {
				m.entered[s].Add(1)
			}
		})
		w.giveUp = func(t testkit.TB) { cancel(); testkit.Wait(t, task) }
	} else {
		go func() {
			[]func(){m.rw.RLock, m.rw.Lock}[s]()
			m.entered[s].Add(1)
		}()
	}
	m.line = append(m.line, w)
	m.settle(t)
}

func (m *rwMachine) cancel(t testkit.TB, place int) {
	if giveUp := m.line[place].giveUp; giveUp != nil {
		giveUp(t)
		m.line = slices.Delete(m.line, place, place+1)
		m.settle(t)
	}
}

func (m *rwMachine) unlock(t testkit.TB, s side) {
	unlock := []func(){m.rw.RUnlock, m.rw.Unlock}[s]
	if m.holders[s] == 0 {
		if s == writing || m.holders[writing] > 0 || !m.WriterFindsStrayRUnlock {
			testkit.Panics(t, []string{m.noReaderPanic(), m.noWriterPanic()}[s], unlock)
		}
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
	for ; len(m.line) > 0 && m.hasRoom(m.line[0].side); m.line = m.line[1:] {
		m.holders[m.line[0].side]++
		m.admitted[m.line[0].side]++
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
