package queued

import (
	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/inline"
	"github.com/kernsync/kernsync/internal/park"
)

// An RWMutex is a lock for many readers or one writer, who wait in one line. The zero value is
// unlocked. Its unlocks take the name of the package that they are to panic in.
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

func (rw *RWMutex) line() line    { return line{&rw.state, &rw.queue, rw} }
func (rw *RWMutex) turns() uint32 { return uint32(rw.word.ReadOnce() / oneTurn) }

// An Entry is the word as a reader left it on entering.
type Entry uint64

// Turn counts the earlier entries and lockings. It wraps.
func (e Entry) Turn() uint32 { return uint32(e/oneTurn) - 1 }

// HasCompany reports whether another reader was there.
func (e Entry) HasCompany() bool { return e&holders >= 2*reader }

// RLock is Enter, followed by RLockSlow unless IsIn.
func (rw *RWMutex) RLock() {
	inline.Do(func() {
		if e := rw.Enter(); !rw.IsIn(e) {
			rw.RLockSlow(e, nil)
		}
	})
}

// Enter counts the caller as a reader, which it may not be.
func (rw *RWMutex) Enter() Entry {
	// Acquire: the lock before the reads. Pairs with Unlock.
	return Entry(rw.word.Add(reader + oneTurn))
}

// IsIn follows Enter, and reports whether the caller holds the lock. If not, it must call RLockSlow.
func (rw *RWMutex) IsIn(e Entry) bool {
	return e&writer == 0 && !mustAsk(rw.state.ReadOnce(), barsReaders, e.Turn())
}

// RLockSlow follows Enter. It takes the lock for reading, and reports false if it gives up.
func (rw *RWMutex) RLockSlow(e Entry, done <-chan struct{}) bool {
	if rw.line().admitsAt(e.Turn(), barsReaders) && e&writer == 0 { // it has used the turn either way
		return true
	}
	rw.wakeIfFree(rw.Leave())
	return rw.AwaitShared(done)
}

// AwaitShared takes the lock for reading, and reports false if it gives up. A caller that may give up and
// come straight back must use this, not Enter: a crowd of those would keep the count above zero for ever.
func (rw *RWMutex) AwaitShared(done <-chan struct{}) bool {
	l := rw.line()
	if l.spin(spinningReader, barsReaders, func() bool { _, taken := rw.TryEnter(); return taken }) {
		return true
	}
	return l.wait(claim{take: rw.takeShared, share: func() { rw.word.Add(reader) }}, done)
}

// TryEnter takes the lock for reading if no writer holds it or is next.
func (rw *RWMutex) TryEnter() (_ Entry, taken bool) {
	for word := rw.word.ReadOnce(); word&writer == 0 && rw.admitsAt(word, barsReaders); word = rw.word.ReadOnce() {
		if rw.takeSharedAt(word) {
			return Entry(word + reader + oneTurn), true
		}
	}
	return 0, false
}

func (rw *RWMutex) admitsAt(word uint64, forbidding uint32) bool {
	turn := uint32(word / oneTurn)
	return !mustAsk(rw.state.ReadOnce(), forbidding, turn) || rw.line().admitsAt(turn, forbidding)
}

func (rw *RWMutex) takeShared() bool {
	for word := rw.word.ReadOnce(); word&writer == 0; word = rw.word.ReadOnce() {
		if rw.takeSharedAt(word) {
			return true
		}
	}
	return false
}

func (rw *RWMutex) takeSharedAt(word uint64) bool {
	// Acquire: the lock before the reads. Pairs with Unlock.
	return rw.word.CompareAndSwap(word, word+reader+oneTurn)
}

// RUnlock is Leave, followed by RUnlockSlow if IsStray or MustHandOver. On arm64 the two are too
// much to inline as one function.
func (rw *RWMutex) RUnlock(pkg string) {
	inline.Do(func() {
		if word := rw.Leave(); IsStray(word) || rw.MustHandOver() {
			rw.RUnlockSlow(word, pkg)
		}
	})
}

// Leave takes a reader off the count, and returns the word.
func (rw *RWMutex) Leave() uint64 {
	// Release: the reads before the count. Pairs with take.
	return rw.word.Add(^uint64(reader - 1))
}

// IsStray reports whether the Leave that returned word had no reader to undo. Beside a writer the
// count is of readers who are about to back out.
func IsStray(word uint64) bool { return word&(writer|underflow) != 0 }

// RUnlockSlow follows Leave.
//
//go:noinline
func (rw *RWMutex) RUnlockSlow(word uint64, pkg string) {
	if IsStray(word) {
		rw.word.Add(reader)
		panic(pkg + NoReader)
	}
	if word&holders == 0 {
		rw.line().handOver()
	}
}

// NoReader follows a package's name in a panic.
const NoReader = ": RUnlock of an RWMutex with no reader"

// AddReaders changes the count of readers, for a caller that keeps some elsewhere. It must not be zero
// beforehand, nor reach 1<<38. If it would fall below zero it becomes zero, and AddReaders reports false.
func (rw *RWMutex) AddReaders(n int64) bool {
	// Release: the reads of those who have left before the count. Pairs with take.
	word := rw.word.Add(uint64(n * reader))
	enough := word&underflow == 0
	if !enough {
		word = rw.word.Add(oneTurn - word&holders)
	}
	rw.wakeIfFree(word)
	return enough
}

// wakeIfFree is for a caller on its way to the lock, which a yield would leave waiting outside the line.
func (rw *RWMutex) wakeIfFree(word uint64) {
	if word&holders == 0 && rw.MustHandOver() {
		rw.line().wakeFirst(false)
	}
}

// MustHandOver follows an update of the word, and reports whether the first waiter is asleep or overdue.
func (rw *RWMutex) MustHandOver() bool {
	// Orders the update before the look for a sleeper. Pairs with the barrier in line.compete.
	park.AfterUpdate()
	return rw.state.ReadOnce()&needsHandOver != 0
}

// Lock is LockSlow(nil), but its uncontended case inlines.
func (rw *RWMutex) Lock() {
	inline.Do(func() {
		if !rw.TakeAtOnce() {
			rw.LockSlow(nil)
		}
	})
}

// TakeAtOnce is the usual case of TryLock, and may fail where that would not.
func (rw *RWMutex) TakeAtOnce() bool {
	word := rw.word.ReadOnce()
	return word&holders == 0 && rw.state.ReadOnce()&occupied == 0 && rw.takeAt(word)
}

// LockSlow takes the lock for writing, and reports false if it gives up.
func (rw *RWMutex) LockSlow(done <-chan struct{}) bool {
	l := rw.line()
	if rw.TryLock() || l.spin(spinningWriter, reserved, rw.TryLock) {
		return true
	}
	return l.wait(claim{take: rw.take, atFront: func() { l.change(0, writerFirst) }}, done)
}

// TryLock takes the lock for writing if it is free and not reserved for a waiter.
func (rw *RWMutex) TryLock() bool {
	for word := rw.word.ReadOnce(); word&holders == 0 && rw.admitsAt(word, reserved); word = rw.word.ReadOnce() {
		if rw.takeAt(word) {
			return true
		}
	}
	return false
}

func (rw *RWMutex) take() bool {
	for word := rw.word.ReadOnce(); word&holders == 0; word = rw.word.ReadOnce() {
		if rw.takeAt(word) {
			return true
		}
	}
	return false
}

func (rw *RWMutex) takeAt(word uint64) bool {
	// Acquire: the lock before the writes. Pairs with Unlock and Leave.
	return rw.word.CompareAndSwap(word, word+writer+oneTurn)
}

// Unlock undoes Lock.
func (rw *RWMutex) Unlock(pkg string) {
	inline.Do(func() {
		// Release: the writes before the lock is free. Pairs with every way of taking it.
		if word := rw.word.Add(^uint64(writer - 1)); word&writer != 0 || rw.MustHandOver() {
			rw.unlockSlow(word, pkg)
		}
	})
}

func (rw *RWMutex) unlockSlow(word uint64, pkg string) {
	if word&writer != 0 {
		rw.word.Add(writer)
		panic(pkg + ": Unlock of an RWMutex with no writer")
	}
	rw.line().handOver()
}
