//go:build race && !kernsync_model

package racetest

import (
	"runtime"
	"testing"

	"github.com/kernsync/kernsync/internal/testkit"
	"github.com/kernsync/kernsync/spinlock"
)

func TestSpinlockMutex(t *testing.T) {
	var m spinlock.Mutex
	h := handle{m.Lock, m.Unlock, m.TryLock}
	checkLock(t, func() handle { return h })
	checkQueries(t, h, m.IsLocked, m.IsContended)
}

func TestSpinlockTAS(t *testing.T) {
	var l spinlock.TAS
	checkLock(t, func() handle { return handle{l.Lock, l.Unlock, l.TryLock} })
}

func TestSpinlockRWMutex(t *testing.T) {
	var rw spinlock.RWMutex
	var d data
	writer, reader := handle{rw.Lock, rw.Unlock, rw.TryLock}, handle{rw.RLock, rw.RUnlock, rw.TryRLock}
	read := func() { reader.holding(func() { d.read() }) }
	write := func() { writer.holding(d.write) }
	checkLock(t, func() handle { return writer })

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
