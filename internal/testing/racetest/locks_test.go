//go:build race && !kernsync_model

package racetest

import (
	"context"
	"runtime"
	"testing"

	"github.com/kernsync/kernsync/internal/testing/locktest"
	"github.com/kernsync/kernsync/internal/testing/testkit"
)

// A handle is one goroutine's way to a shared lock.
type handle struct {
	lock, unlock func()
	tryLock      func() bool
}

func (h handle) holding(f func()) {
	h.lock()
	f()
	h.unlock()
}

// checkLock runs the programs that every exclusive lock shares. Each call of
// open returns a new handle on the same free lock.
func checkLock(t *testing.T, open func() handle) {
	var d data
	racy(t, "successful try releases nothing", func() {
		h := open()
		inTurn(func() { d.write(); must(h.tryLock()) }, func() { h.unlock(); open().holding(d.write) })
	})
	correct(t, "uncontended", func() {
		inTurn(func() { open().holding(d.write) }, func() { open().holding(d.write) }, func() {
			h := open()
			must(h.tryLock())
			d.write()
			h.unlock()
		})
	})
	correct(t, "contended", func() {
		together(testkit.Copies(4, func() {
			h := open()
			for range 100 {
				h.holding(func() { d.write(); runtime.Gosched() })
			}
		})...)
	})
	correct(t, "parked waiters", func() {
		h := open()
		h.lock()
		waiters := testkit.Copies(3, func() { open().holding(d.write) })
		together(append(waiters, func() { untilParked(len(waiters)); d.write(); h.unlock() })...)
	})
	racy(t, "one side takes no lock", func() { inTurn(func() { open().holding(d.write) }, d.write) })
	racy(t, "write after unlock", func() {
		inTurn(func() { open().holding(func() {}); d.write() }, func() { open().holding(d.write) })
	})
	racy(t, "failed try acquires nothing", func() {
		inTurn(func() { open().holding(d.write); open().lock() }, func() { must(!open().tryLock()); d.read() })
	})
	racy(t, "failed try releases nothing", func() {
		h := open()
		h.lock()
		inTurn(func() { d.write(); must(!open().tryLock()) }, func() { h.unlock(); h.holding(d.write) })
	})
	// Only an unlock is ordered before a lock, and not the other way round.
	racy(t, "waiting releases nothing", func() {
		h := open()
		h.lock()
		together(func() { d.write(); open().lock() }, func() { untilParked(1); h.unlock(); d.read() })
	})
}

// checkQueries checks that looking at a lock's state orders nothing.
func checkQueries(t *testing.T, h handle, isLocked, isContended func() bool) {
	var d data
	racy(t, "queries order nothing", func() {
		inTurn(func() { h.holding(d.write) }, func() { must(!isLocked() && !isContended()); d.read() })
	})
}

// checkContext checks that an exclusive LockContext orders what Lock does, and only if it succeeds.
func checkContext(t *testing.T, h handle, lockContext func(context.Context) error) {
	var d data
	correct(t, "a wait that succeeds", func() {
		h.lock()
		together(
			func() { must(lockContext(t.Context()) == nil); d.write() },
			func() { untilParked(1); d.write(); h.unlock() })
	})
	racy(t, "giving up acquires nothing", func() {
		inTurn(func() { h.holding(d.write); h.lock() }, func() { must(lockContext(testkit.DoneWithoutErr()) != nil); d.read() })
	})
}

// checkRWLock runs the programs that every reader-writer lock shares.
func checkRWLock(t *testing.T, rw locktest.RWLocker) {
	var d data
	writer, reader := handle{rw.Lock, rw.Unlock, rw.TryLock}, handle{rw.RLock, rw.RUnlock, rw.TryRLock}
	read := func() { reader.holding(func() { d.read() }) }
	write := func() { writer.holding(d.write) }
	checkLock(t, func() handle { return writer })
	t.Run("LockContext", func(t *testing.T) { checkContext(t, writer, rw.LockContext) })
	correct(t, "RLockContext waits", func() {
		rw.Lock()
		together(
			func() { must(rw.RLockContext(t.Context()) == nil); d.read(); rw.RUnlock() },
			func() { untilParked(1); d.write(); rw.Unlock() })
	})
	correct(t, "LockContext waits for a reader", func() {
		rw.RLock()
		together(
			func() { must(rw.LockContext(t.Context()) == nil); d.write() },
			func() { untilParked(1); d.read(); rw.RUnlock() })
	})
	racy(t, "a reader that gives up acquires nothing", func() {
		inTurn(func() { write(); rw.Lock() }, func() { must(rw.RLockContext(testkit.DoneWithoutErr()) != nil); d.read() })
	})

	correct(t, "write, read, write", func() { inTurn(write, read, write) })
	correct(t, "tries", func() {
		inTurn(write,
			func() { must(rw.TryRLock()); d.read(); rw.RUnlock() },
			func() { must(rw.TryLock()); d.write(); rw.Unlock() })
	})
	correct(t, "contended readers and writers", func() {
		together(testkit.Copies(4, func() {
			for range 50 {
				reader.holding(func() { d.read(); runtime.Gosched() })
				writer.holding(func() { d.write(); runtime.Gosched() })
			}
		})...)
	})
	racy(t, "write under a read lock", func() { inTurn(func() { reader.holding(d.write) }, read) })
	racy(t, "the line orders no readers", func() {
		rw.Lock()
		together(
			func() { reader.holding(d.write) },
			func() { untilParked(1); reader.holding(d.write) },
			func() { untilParked(2); rw.Unlock() })
	})
	racy(t, "failed read try acquires nothing", func() {
		inTurn(func() { write(); rw.Lock() }, func() { must(!rw.TryRLock()); d.read() })
	})
	racy(t, "waiting reader releases nothing", func() {
		rw.Lock()
		together(func() { d.write(); rw.RLock() }, func() { untilParked(1); d.read(); rw.Unlock() })
	})
}
