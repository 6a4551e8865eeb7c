package queued

import (
	"testing"
	"time"

	"github.com/kernsync/kernsync/internal/testing/testkit"
)

func cancelled() <-chan struct{} {
	done := make(chan struct{})
	close(done)
	return done
}

func tryRLock(rw *RWMutex) bool {
	_, taken := rw.TryEnter()
	return taken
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
		"RWMutex.TryEnter": onRWMutex(func(rw *RWMutex) bool { return read(rw, tryRLock(rw)) }),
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

// A holder that was refused instead would join the line, and a long line would never shorten.
func TestHolderYieldsToAnOverdueWaiterThatIsAwake(t *testing.T) {
	testkit.SetProcs(t, 1)
	type side struct {
		try          func() bool
		lock, unlock func()
	}
	var m Mutex
	var rw RWMutex
	mutex := side{m.TryLock, m.Lock, m.Unlock}
	writing := side{rw.TryLock, rw.Lock, func() { rw.Unlock("") }}
	reading := side{func() bool { return tryRLock(&rw) }, rw.RLock, func() { rw.RUnlock("") }}
	for name, test := range map[string]struct{ holder, waiter side }{
		"Mutex":                  {mutex, mutex},
		"writer behind a writer": {writing, writing},
		"reader behind a writer": {writing, reading},
	} {
		t.Run(name, func(t *testing.T) {
			refused := inMostTrials(func() bool {
				test.holder.lock()
				waiter := testkit.Go(func() { test.waiter.lock(); test.waiter.unlock() })
				defer testkit.Wait(t, waiter)
				testkit.AwaitParked(t, 1)
				time.Sleep(2 * patience)
				for test.holder.unlock(); !waiter.Done(); test.holder.unlock() {
					if !test.holder.try() {
						return true
					}
				}
				return false
			})
			if refused {
				t.Error("the holder was refused before it had yielded")
			}
		})
	}
}

func TestOnlyAReleaseYieldsToAnOverdueWaiter(t *testing.T) {
	testkit.SetProcs(t, 1)
	for name, test := range map[string]struct {
		leave  func(*RWMutex, Entry)
		yields bool
	}{
		"RUnlock":     {func(rw *RWMutex, _ Entry) { rw.RUnlock("") }, true},
		"backing out": {func(rw *RWMutex, e Entry) { rw.RLockSlow(e, cancelled()) }, false},
		"AddReaders":  {func(rw *RWMutex, _ Entry) { rw.AddReaders(-1) }, false},
	} {
		t.Run(name, func(t *testing.T) {
			yielded := inMostTrials(func() bool {
				var rw RWMutex
				entry := rw.Enter()
				rw.line().joinOverdue()
				rw.line().reserveIfOverdue()
				bystander := testkit.Go(func() {})
				defer testkit.Wait(t, bystander)
				test.leave(&rw, entry)
				return bystander.Done()
			})
			if yielded != test.yields {
				t.Errorf("yielded = %v, want %v", yielded, test.yields)
			}
		})
	}
}

// inMostTrials is for what follows from the order in which goroutines run. The scheduler may preempt at any
// time, and at one switch in 61 it resumes a goroutine that has yielded ahead of all others.
func inMostTrials(happens func() bool) bool {
	const trials = 21
	count := 0
	for range trials {
		if happens() {
			count++
		}
	}
	return count > trials/2
}
