package ticket

import (
	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/observe"
	"github.com/kernsync/kernsync/internal/spin"
)

// A Mutex is a lock that is granted in order of arrival. It takes 16 bytes. The
// zero value is unlocked. It must not be copied after first use.
//
// As with [sync.Mutex], each Unlock is ordered before the next Lock or
// successful TryLock, and the lock is not tied to a goroutine.
type Mutex struct {
	tracked
	word     arch.Uint64 // the ticket being served, above the number of contenders
	sleepers sleepers
}

const (
	arrive = 1         // one more contender
	depart = 1<<32 - 1 // serve the next ticket; one contender fewer
)

func serving(word uint64) uint32    { return uint32(word >> 32) }
func contenders(word uint64) uint32 { return uint32(word) }

// Lock takes the lock, waiting behind all who came earlier. Anyone but the
// holder may call it.
func (m *Mutex) Lock() {
	if observe.Enabled {
		defer observe.Lock(&m.tracked).End()
	}
	// Acquire: the lock before the critical section. Pairs with Unlock.
	if word := m.word.Add(arrive); uint32(word) != 1 {
		m.awaitTurn(word)
	}
}

func (m *Mutex) awaitTurn(word uint64) {
	ticket := serving(word) + contenders(word) - 1
	// Acquire: our turn before the critical section. Pairs with Unlock.
	called := func() bool { return serving(m.word.LoadAcquire()) == ticket }
	for next := contenders(word) == 2; !spin.ForTurn(next, called); next = true {
		if w := m.sleepers.join(ticket, called); w != nil {
			w.Park(nil)
			waiters.Put(w)
		}
	}
}

// Unlock passes the lock to the longest waiter, if any. Any goroutine may call
// it for the holder, and it does not wait. It panics if the lock is free; the
// lock stays usable unless another call overlapped that one.
func (m *Mutex) Unlock() {
	if observe.Enabled {
		defer observe.Unlock(&m.tracked).End()
	}
	// Release: the critical section before the next turn. Pairs with Lock,
	// awaitTurn and TryLock.
	if word := m.word.Add(depart); uint32(word) != 0 {
		m.callNext(word)
	}
}

func (m *Mutex) callNext(word uint64) {
	if int32(contenders(word)) < 0 {
		m.word.Add(^uint64(depart) + 1)
		panic("ticket: unlock of unlocked Mutex")
	}
	m.sleepers.wake(serving(word))
}

// TryLock takes the lock if it is free, and reports whether it did. Anyone may
// call it. It never waits or jumps the queue, and a failure orders nothing.
func (m *Mutex) TryLock() (taken bool) {
	if observe.Enabled {
		defer observe.TryLock(&m.tracked, &taken).End()
	}
	word := m.word.ReadOnce()
	// Acquire: the lock before the critical section. Pairs with Unlock.
	return contenders(word) == 0 && m.word.CompareAndSwap(word, word+arrive)
}

// IsLocked reports whether the lock is held. Anyone may call it and it does not
// wait. The answer may be stale, and orders nothing.
func (m *Mutex) IsLocked() bool { return contenders(m.word.ReadOnce()) > 0 }

// IsContended reports whether anyone waits for the lock, on IsLocked's terms.
func (m *Mutex) IsContended() bool { return contenders(m.word.ReadOnce()) > 1 }
