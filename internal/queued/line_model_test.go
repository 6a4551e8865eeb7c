//go:build kernsync_model

package queued

import (
	"testing"

	"github.com/kernsync/kernsync/internal/model"
)

const lineFlags = occupied | asleep | reserved | writerFirst

// The holder comes back once, which makes those who wait overdue, so the lock may be reserved for the
// one that leaves.
func TestModelMutexWaiterGivesUp(t *testing.T) {
	model.Check(t, model.Bounds{Random: 5000}, func() {
		var m Mutex
		var guarded model.Plain[int]
		section := func(done <-chan struct{}) {
			if m.LockSlow(done) {
				guarded.Set(1)
				m.Unlock()
			}
		}
		m.Lock()
		model.Parallel(func() { section(cancelled()) }, func() { section(nil) }, func() {
			m.Unlock()
			section(nil)
		})
		model.Assert(m.state.ReadOnce()&lineFlags == 0 && m.TryLock(), "the lock is not free at the end")
	})
}

func TestModelWriterThatGivesUpLetsReadersIn(t *testing.T) {
	model.Check(t, model.Bounds{Random: 5000}, func() {
		var rw RWMutex
		rw.RLock() // throughout, so no release wakes anyone
		model.Parallel(rw.RLock, rw.RLock, func() {
			model.Assert(!rw.LockSlow(cancelled()), "a writer got in beside a reader")
		})
		model.Assert(rw.state.ReadOnce()&lineFlags == 0, "the line has left a flag behind")
	})
}

func TestModelReaderGivesUp(t *testing.T) {
	model.Check(t, model.Bounds{Random: 5000}, func() {
		var rw RWMutex
		var guarded model.Plain[int]
		rw.Lock()
		model.Parallel(func() {
			if rw.AwaitShared(cancelled()) {
				guarded.Get()
				rw.RUnlock("")
			}
		}, func() { modelSection(&rw, 'R', &guarded) }, func() {
			guarded.Set(1)
			rw.Unlock("")
			modelSection(&rw, 'W', &guarded)
		})
		model.Assert(rw.state.ReadOnce()&lineFlags == 0 && rw.TryLock(), "the lock is not free at the end")
	})
}
