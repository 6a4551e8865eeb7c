package spinlock

import (
	"sync"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/race"
	"github.com/kernsync/kernsync/internal/wait"
)

// An RWMutex is a lock for many readers or one writer. Whoever cannot get in joins one
// line, of readers and writers alike, so neither kind starves. It takes 24 bytes. The
// zero value is unlocked. It must not be copied after first use.
//
// While readers and writers clash constantly, the loser stays away for up to about 20 µs, so
// that one core runs at full speed.
//
// It orders what [sync.RWMutex] does, and is not tied to goroutines. As there, a reader
// must not take it twice, since a writer may be waiting in between, and a read lock
// cannot be upgraded. After an unlock that panics, the lock stays usable unless another
// call overlapped that one.
type RWMutex struct {
	word arch.Uint64 // the readers, above the two writer bits
	line Mutex       // its holder is the only one who waits on the word
}

const (
	writerHolds = 1
	writerWaits = 2
	reader      = 4
	anyWriter   = writerHolds | writerWaits
	underflow   = 1 << 63
)

// For the race detector, writers release &rw.word and readers &rw.line.

// RLock takes the lock for reading. It waits if a writer holds it or is next in line.
// Anyone who does not hold it may call it.
func (rw *RWMutex) RLock() {
	if race.Enabled {
		defer race.Locking(&rw.word)()
	}
	// Acquire: the lock before the reads. Pairs with Unlock.
	if rw.word.Add(reader)&anyWriter != 0 {
		rw.rlockSlow()
	}
}

func (rw *RWMutex) rlockSlow() {
	rw.wakeIfDrained(rw.word.Add(^uint64(reader - 1)))
	wait.Concede(wait.On(rw, 0))
	if wait.Backoff(rw.TryRLock) {
		return
	}
	rw.line.Lock()
	rw.word.Add(reader) // from now on no new writer gets in
	wait.Until(wait.On(rw, 0), func() bool {
		// Acquire: the writer's leaving before the reads. Pairs with Unlock.
		return rw.word.LoadAcquire()&writerHolds == 0
	})
	rw.line.Unlock()
}

// TryRLock is RLock without the wait, and reports whether it took the lock. A failure
// orders nothing.
func (rw *RWMutex) TryRLock() bool {
	race.Disable()
	for word := rw.word.ReadOnce(); word&anyWriter == 0; word = rw.word.ReadOnce() {
		// Acquire: the lock before the reads. Pairs with Unlock.
		if rw.word.CompareAndSwap(word, word+reader) {
			race.Enable()
			race.Acquire(&rw.word)
			return true
		}
	}
	race.Enable()
	return false
}

// RUnlock undoes one RLock. Any goroutine may call it for a reader, and it does not
// wait. It panics if there is no reader.
func (rw *RWMutex) RUnlock() {
	if race.Enabled {
		defer race.Unlocking(&rw.line)()
	}
	// Release: the reads before the count. Pairs with Lock and take.
	if word := rw.word.Add(^uint64(reader - 1)); word&(anyWriter|underflow) != 0 {
		rw.runlockSlow(word)
	}
}

func (rw *RWMutex) runlockSlow(word uint64) {
	// Beside a writer the count is of readers who wait, and none of them may leave.
	if word&(writerHolds|underflow) != 0 {
		rw.word.Add(reader)
		panic("spinlock: RUnlock of an RWMutex with no reader")
	}
	rw.wakeIfDrained(word)
}

// wakeIfDrained wakes a writer who was waiting for the last reader to go.
func (rw *RWMutex) wakeIfDrained(word uint64) {
	if word == writerWaits {
		wait.Wake(wait.On(rw, 0))
	}
}

// Lock takes the lock for writing, waiting for all who hold it. Anyone who does not
// hold it may call it.
func (rw *RWMutex) Lock() {
	if race.Enabled {
		defer race.Acquire(&rw.line)
		defer race.Locking(&rw.word)()
	}
	// Acquire: the lock before the writes. Pairs with Unlock and RUnlock.
	if !rw.word.CompareAndSwap(0, writerHolds) {
		rw.lockSlow()
	}
}

func (rw *RWMutex) lockSlow() {
	wait.Concede(wait.On(rw, 0))
	if wait.Backoff(rw.TryLock) {
		return
	}
	rw.line.Lock()
	rw.word.Add(writerWaits) // from now on nobody new gets in
	wait.Until(wait.On(rw, 0), func() bool { return rw.take(writerWaits) })
	rw.line.Unlock()
}

// TryLock is Lock without the wait, and reports whether it took the lock. A failure
// orders nothing.
func (rw *RWMutex) TryLock() bool {
	race.Disable()
	taken := rw.take(0)
	race.Enable()
	if taken {
		race.Acquire(&rw.word)
		race.Acquire(&rw.line)
	}
	return taken
}

func (rw *RWMutex) take(from uint64) bool {
	// Acquire: the lock before the writes. Pairs with Unlock and RUnlock.
	return rw.word.ReadOnce() == from && rw.word.CompareAndSwap(from, writerHolds)
}

// Unlock undoes Lock. Any goroutine may call it for the writer, and it does not wait.
// It panics if there is no writer.
func (rw *RWMutex) Unlock() {
	if race.Enabled {
		defer race.Unlocking(&rw.word)()
	}
	// Release: the writes before the lock is free. Pairs with every way of taking it.
	if word := rw.word.Add(^uint64(writerHolds - 1)); word != 0 {
		rw.unlockSlow(word)
	}
}

func (rw *RWMutex) unlockSlow(word uint64) {
	if word&writerHolds != 0 {
		rw.word.Add(writerHolds)
		panic("spinlock: Unlock of an RWMutex with no writer")
	}
	wait.Wake(wait.On(rw, 0))
}

// RLocker returns a [sync.Locker] whose Lock and Unlock are RLock and RUnlock.
func (rw *RWMutex) RLocker() sync.Locker { return (*readLocker)(rw) }

type readLocker RWMutex

func (r *readLocker) Lock()   { (*RWMutex)(r).RLock() }
func (r *readLocker) Unlock() { (*RWMutex)(r).RUnlock() }
