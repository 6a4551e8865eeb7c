package queued

import (
	"testing"

	"github.com/kernsync/kernsync/internal/testing/testkit"
)

func cancelled() <-chan struct{} {
	done := make(chan struct{})
	close(done)
	return done
}

// joinOverdue adds a waiter that has been woken but never gets a P, so only newcomers can reserve the lock.
func (l line) joinOverdue() {
	l.join(&waiter{Value: request{since: clock() - 2*patience, turn: l.turns()}})
}

func TestNoLoopOvertakesAnOverdueWaiterForLong(t *testing.T) {
	write := func(rw *RWMutex, section func()) bool {
		taken := rw.TryLock()
		if taken {
			section()
			rw.Unlock("")
		}
		return taken
	}
	onRWMutex := func(turn func(*RWMutex) bool) func() (line, func() bool) {
		return func() (line, func() bool) {
			rw := new(RWMutex)
			return rw.line(), func() bool { return turn(rw) }
		}
	}
	onMutex := func(take func(*Mutex) bool) func() (line, func() bool) {
		return func() (line, func() bool) {
			m := new(Mutex)
			return m.line(), func() bool {
				taken := take(m)
				if taken {
					m.Unlock()
				}
				return taken
			}
		}
	}
	read := func(rw *RWMutex, taken bool) bool {
		if taken {
			rw.RUnlock("")
		}
		return taken
	}
	for name, fresh := range map[string]func() (_ line, takeTurn func() bool){
		"Mutex.TryLock":    onMutex((*Mutex).TryLock),
		"Mutex.LockSlow":   onMutex(func(m *Mutex) bool { return m.LockSlow(cancelled()) }),
		"RWMutex.TryLock":  onRWMutex(func(rw *RWMutex) bool { return write(rw, func() {}) }),
		"RWMutex.TryEnter": onRWMutex(func(rw *RWMutex) bool { _, taken := rw.TryEnter(); return read(rw, taken) }),
		"RWMutex.Enter": onRWMutex(func(rw *RWMutex) bool {
			e := rw.Enter()
			return read(rw, rw.IsIn(e) || rw.RLockSlow(e, cancelled()))
		}),
		"a reader that backs out uses every other turn": onRWMutex(func(rw *RWMutex) bool {
			return write(rw, func() { rw.RLockSlow(rw.Enter(), cancelled()) })
		}),
	} {
		t.Run(name, func(t *testing.T) {
			testkit.Run(t, func() {
				for start := range turnsPerCheck {
					l, takeTurn := fresh()
					if rw, ok := l.turnCounter.(*RWMutex); ok {
						rw.word.WriteOnce(uint64(start) * oneTurn)
					} else {
						l.turnCounter.(*Mutex).changes.WriteOnce(uint32(2 * start))
					}
					l.joinOverdue()
					for overtaken := 1; takeTurn(); overtaken++ {
						if overtaken > turnsPerCheck {
							t.Errorf("from turn %d on, the waiter was overtaken more than %d times", start, turnsPerCheck)
							return
						}
					}
				}
			})
		})
	}
}
