//go:build race && !kernsync_model

package racetest

import (
	"runtime"
	"testing"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/testing/testkit"
	"github.com/kernsync/kernsync/seqlock"
)

type sequence interface {
	ReadBegin() seqlock.Seq
	ReadRetry(seqlock.Seq) bool
}

func checkSequence(t *testing.T, s sequence, begin, end func()) {
	read := func(f func()) {
		until(func() bool {
			seq := s.ReadBegin()
			f()
			return !s.ReadRetry(seq)
		})
	}
	var cell arch.Uint64
	var d data
	correct(t, "data in cells", func() {
		together(
			stream(func() bool { begin(); cell.WriteOnce(1); runtime.Gosched(); end(); return true }),
			stream(func() bool { read(func() { cell.ReadOnce() }); return true }))
	})
	correct(t, "parked readers", func() {
		begin()
		readers := testkit.Copies(2, func() { read(func() {}); d.read() })
		together(append(readers, func() { untilParked(len(readers)); d.write(); end() })...)
	})
	racy(t, "plain data", func() {
		inTurn(func() { read(func() { d.read() }) }, func() { begin(); d.write(); end() })
	})
	racy(t, "two readers", func() { inTurn(func() { read(d.write) }, func() { read(d.write) }) })
}

func TestSeqlockCount(t *testing.T) {
	var c seqlock.Count
	checkSequence(t, &c, c.WriteBegin, c.WriteEnd)
}

func TestSeqlockLock(t *testing.T) {
	var l seqlock.Lock
	checkSequence(t, &l, l.WriteLock, l.WriteUnlock)

	var d data
	write := func() { l.WriteLock(); d.write(); l.WriteUnlock() }
	correct(t, "plain data under the lock", func() {
		inTurn(write, func() { l.ReadLockExcl(); d.read(); l.ReadUnlockExcl() }, write)
	})
}

type snapshots interface {
	Load() *data
	Store(*data)
	Update(func(*data) *data)
}

func checkSnapshots(t *testing.T, s snapshots) {
	var d data
	correct(t, "immutable versions", func() {
		s.Store(written())
		together(
			stream(func() bool { s.Store(written()); return true }),
			stream(func() bool {
				s.Update(func(old *data) *data { old.read(); runtime.Gosched(); return written() })
				return true
			}),
			stream(func() bool { runtime.Gosched(); return s.Load().read() == 1 }))
	})
	racy(t, "write after Store", func() { inTurn(func() { s.Store(&d); d.write() }, func() { s.Load().read() }) })
	racy(t, "Update in place", func() {
		s.Store(&d)
		inTurn(func() { s.Load().read(); s.Load() }, func() { s.Update(func(d *data) *data { d.write(); return d }) })
	})
	racy(t, "two readers", func() {
		s.Store(&d)
		inTurn(func() { s.Load().write(); s.Load() }, func() { s.Load().write() })
	})
}

func TestSeqlockValue(t *testing.T) { checkSnapshots(t, new(seqlock.Value[*data])) }
func TestSeqlockLatch(t *testing.T) { checkSnapshots(t, new(seqlock.Latch[*data])) }
