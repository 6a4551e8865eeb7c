package spinlock

import (
	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/observe"
	"github.com/kernsync/kernsync/internal/spin"
)

// A TAS is a test-and-set lock with Anderson's exponential backoff, whose waiters
// then sleep as in Drepper's futex mutex. A waiter can starve. It takes 4 bytes. The
// zero value is unlocked. It must not be copied after first use.
//
// It orders what a [Mutex] does, and is no more tied to a goroutine.
type TAS struct {
	tracked
	state arch.Uint32
}

const (
	tasFree = iota
	tasHeld
	tasAwaited // held, and somebody may be asleep
)

// Lock takes the lock, waiting for it. Anyone but the holder may call it.
func (l *TAS) Lock() {
	if observe.Enabled {
		defer observe.Lock(&l.tracked).End()
	}
	// Acquire: the lock before the critical section. Pairs with Unlock.
	if !l.state.CompareAndSwap(tasFree, tasHeld) {
		l.lockSlow()
	}
}

func (l *TAS) lockSlow() {
	for pause := firstBackoff; pause <= lastBackoff && spin.Possible(); pause *= 2 {
		if spin.For(pause); l.take() {
			return
		}
	}
	sleepOn(l, func() bool {
		// Acquire: the lock before the critical section. Pairs with Unlock.
		return l.state.Swap(tasAwaited) == tasFree
	})
}

// The first pause outlasts a cache miss.
const firstBackoff, lastBackoff = spin.Step / 4, spin.Step

// TryLock takes the lock if it is free, and reports whether it did. Anyone may call
// it. It never waits, and a failure orders nothing.
func (l *TAS) TryLock() (taken bool) {
	if observe.Enabled {
		defer observe.TryLock(&l.tracked, &taken).End()
	}
	return l.take()
}

func (l *TAS) take() bool {
	// Acquire: the lock before the critical section. Pairs with Unlock.
	return l.state.ReadOnce() == tasFree && l.state.CompareAndSwap(tasFree, tasHeld)
}

// Unlock frees the lock. Any goroutine may call it for the holder, and it does not
// wait. It panics if the lock is free.
func (l *TAS) Unlock() {
	if observe.Enabled {
		defer observe.Unlock(&l.tracked).End()
	}
	// Release: the critical section before the lock is free. Pairs with the three
	// ways of taking it.
	if !l.state.CompareAndSwap(tasHeld, tasFree) {
		l.unlockSlow()
	}
}

//go:noinline
func (l *TAS) unlockSlow() {
	// Release: as in Unlock.
	if l.state.Swap(tasFree) == tasFree {
		panic("spinlock: unlock of unlocked TAS")
	}
	wakeOne(l)
}
