//go:build race && !kernsync_model

package racetest

import (
	"runtime"
	"testing"

	"github.com/kernsync/kernsync/internal/testkit"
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
