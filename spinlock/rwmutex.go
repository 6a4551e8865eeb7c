package spinlock

import (
	"sync"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/inline"
	"github.com/kernsync/kernsync/internal/park"
	"github.com/kernsync/kernsync/internal/race"
)

// An RWMutex is a lock for many readers or one writer. Whoever cannot get in joins one
// line, of readers and writers alike, so neither kind starves. It takes 24 bytes. The
// zero value is unlocked. It must not be copied after first use.
//
// It orders what [sync.RWMutex] does, and is not tied to goroutines. As there, a reader
// must not take it twice, since a writer may be waiting in between, and a read lock
// cannot be upgraded. After an unlock that panics, the lock stays usable unless another
// call overlapped that one.
type RWMutex struct {
	word  arch.Uint64 // from the top: a count of turns, the readers, and the writer
	state arch.Uint32 // its line's flags
	queue waitQueue
}

const (
	writer    = 1
	reader    = 2
	oneTurn   = 1 << 64 / turnsLap
	underflow = oneTurn / 2 // of the readers
	holders   = oneTurn - 1

	// While the state has any of these, a new reader must not get in.
	barsReaders = reserved | writerFirst | spinningWriter*spinnerMask
)

// For the race detector, writers release &rw.word and readers &rw.state.

func (rw *RWMutex) line() line    { return line{&rw.state, &rw.queue, rw} }
func (rw *RWMutex) turns() uint32 { return uint32(rw.word.ReadOnce() / oneTurn) }

func turnBefore(word uint64) uint32 { return uint32(word/oneTurn) - 1 }

// RLock takes the lock for reading. It waits if a writer holds it or is next in line.
// Anyone who does not hold it may call it.
func (rw *RWMutex) RLock() {
	if race.Enabled {
		defer race.Locking(&rw.word)()
	}
	inline.Do(func() {
		// Acquire: the lock before the reads. Pairs with Unlock.
		word := rw.word.Add(reader + oneTurn)
		if word&writer != 0 || mustAsk(rw.state.ReadOnce(), barsReaders, turnBefore(word)) {
			rw.rlockSlow(word, park.Contended, nil)
		}
	})
}

// rlockSlow finds the caller counted as a reader, which it may not be.
func (rw *RWMutex) rlockSlow(word uint64, kind park.Kind, done <-chan struct{}) bool {
	l := rw.line()
	if word&writer == 0 && l.admitsAt(turnBefore(word), barsReaders) {
		return true
	}
	rw.wakeIfFree(rw.word.Add(^uint64(reader - 1)))
	if l.admits(reserved) && l.spin(spinningReader, barsReaders, rw.takeShared) {
		return true
	}
	return l.wait(claim{take: rw.takeShared, share: func() { rw.word.Add(reader) }}, kind, done)
}

// TryRLock is RLock without the wait, and reports whether it took the lock. A failure
// orders nothing.
func (rw *RWMutex) TryRLock() (taken bool) {
	if race.Enabled {
		defer race.Trying(&rw.word, &taken)()
	}
	return rw.line().admits(barsReaders) && rw.takeShared()
}

func (rw *RWMutex) takeShared() bool {
	for word := rw.word.ReadOnce(); word&writer == 0; word = rw.word.ReadOnce() {
		// Acquire: the lock before the reads. Pairs with Unlock.
		if rw.word.CompareAndSwap(word, word+reader+oneTurn) {
			return true
		}
	}
	return false
}

// RUnlock undoes one RLock. Any goroutine may call it for a reader. It does not wait, though it
// may yield to a waiter that is overdue. It panics if there is no reader.
func (rw *RWMutex) RUnlock() {
	if race.Enabled {
		defer race.Unlocking(&rw.state)()
	}
	inline.Do(func() {
		// Release: the reads before the count. Pairs with take.
		if word := rw.word.Add(^uint64(reader - 1)); word&(writer|underflow) != 0 || rw.hasSleeper() {
			rw.runlockSlow(word)
		}
	})
}

//go:noinline
func (rw *RWMutex) runlockSlow(word uint64) {
	// Beside a writer the count is of readers who are about to back out.
	if word&(writer|underflow) != 0 {
		rw.word.Add(reader)
		panic("spinlock: RUnlock of an RWMutex with no reader")
	}
	rw.wakeIfFree(word)
}

func (rw *RWMutex) wakeIfFree(word uint64) {
	if word&holders == 0 && rw.hasSleeper() {
		rw.line().wakeFirst()
	}
}

// hasSleeper follows an update of the word.
func (rw *RWMutex) hasSleeper() bool {
	// Orders the update before the look for a sleeper. Pairs with the barrier in line.compete.
	park.AfterUpdate()
	return rw.state.ReadOnce()&asleep != 0
}

// Lock takes the lock for writing, waiting for all who hold it. Anyone who does not
// hold it may call it.
func (rw *RWMutex) Lock() {
	if race.Enabled {
		defer race.Acquire(&rw.state)
		defer race.Locking(&rw.word)()
	}
	inline.Do(func() {
		if rw.state.ReadOnce()&queued != 0 || !rw.take() {
			rw.lockSlow(park.Contended, nil)
		}
	})
}

func (rw *RWMutex) lockSlow(kind park.Kind, done <-chan struct{}) bool {
	l := rw.line()
	if l.admits(reserved) && (rw.take() || l.spin(spinningWriter, reserved, rw.take)) {
		return true
	}
	return l.wait(claim{take: rw.take, atFront: func() { l.change(0, writerFirst) }}, kind, done)
}

// TryLock is Lock without the wait, and reports whether it took the lock. A failure
// orders nothing.
func (rw *RWMutex) TryLock() bool {
	race.Disable()
	taken := rw.line().admits(reserved) && rw.take()
	race.Enable()
	if taken {
		race.Acquire(&rw.word)
		race.Acquire(&rw.state)
	}
	return taken
}

func (rw *RWMutex) take() bool {
	for word := rw.word.ReadOnce(); word&holders == 0; word = rw.word.ReadOnce() {
		// Acquire: the lock before the writes. Pairs with Unlock and RUnlock.
		if rw.word.CompareAndSwap(word, word+writer+oneTurn) {
			return true
		}
	}
	return false
}

// Unlock undoes Lock. Any goroutine may call it for the writer. It does not wait, though it may
// yield to a waiter that is overdue. It panics if there is no writer.
func (rw *RWMutex) Unlock() {
	if race.Enabled {
		defer race.Unlocking(&rw.word)()
	}
	inline.Do(func() {
		// Release: the writes before the lock is free. Pairs with every way of taking it.
		if word := rw.word.Add(^uint64(writer - 1)); word&writer != 0 || rw.hasSleeper() {
			rw.unlockSlow(word)
		}
	})
}

func (rw *RWMutex) unlockSlow(word uint64) {
	if word&writer != 0 {
		rw.word.Add(writer)
		panic("spinlock: Unlock of an RWMutex with no writer")
	}
	rw.line().wakeFirst()
}

// RLocker returns a [sync.Locker] whose Lock and Unlock are RLock and RUnlock.
func (rw *RWMutex) RLocker() sync.Locker { return (*readLocker)(rw) }

type readLocker RWMutex

func (r *readLocker) Lock()   { (*RWMutex)(r).RLock() }
func (r *readLocker) Unlock() { (*RWMutex)(r).RUnlock() }
