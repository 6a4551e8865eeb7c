//go:build kernsync_model

package queued

import (
	"math"
	"testing"

	"github.com/kernsync/kernsync/internal/model"
	"github.com/kernsync/kernsync/internal/model/modeltest"
)

func TestModelMutex(t *testing.T) {
	modeltest.Exclusion(t, func() func() modeltest.Locker { return modeltest.Shared(new(Mutex)) })
}

// A lock that is quiet, or turns so while a waiter comes, strands nobody.
func TestModelQuietMutex(t *testing.T) {
	for unlocksToGo := range uint32(2) {
		modeltest.Exclusion(t, func() func() modeltest.Locker {
			m := new(Mutex)
			m.state.WriteOnce(quiet - unlocksToGo*oneUnlock)
			m.changes.WriteOnce(math.MaxUint32 - 1) // and its count wraps
			return modeltest.Shared(m)
		})
	}
}

type writerSide struct{ RWMutex }

func (w *writerSide) Unlock() { w.RWMutex.Unlock("") }

func TestModelRWMutexWriters(t *testing.T) {
	modeltest.Exclusion(t, func() func() modeltest.Locker { return modeltest.Shared(new(writerSide)) })
}

// However often the holder comes back, a head that keeps getting to run gets the lock.
func TestModelStealingIsBounded(t *testing.T) {
	model.Check(t, model.Bounds{Preemptions: 1}, func() {
		var m Mutex
		served := false
		m.Lock()
		model.Parallel(func() {
			m.Lock()
			served = true
			m.Unlock()
		}, func() {
			for steals := 0; !served; steals++ {
				model.Assert(steals <= 3, "the head was passed %d times", steals)
				for m.state.Add(0)&asleep == 0 {
					model.Yield()
				}
				m.Unlock()
				m.Lock()
			}
			m.Unlock()
		})
	})
}

func TestModelRWMutex(t *testing.T) {
	// Each string is a thread: R and W lock, r and w try.
	for name, test := range map[string]struct {
		threads []string
		bounds  model.Bounds
	}{
		"two":   {[]string{"RW", "WR"}, model.Bounds{}},
		"try":   {[]string{"rw", "Wr"}, model.Bounds{}},
		"three": {[]string{"R", "R", "W"}, model.Bounds{}},
		"crowd": {[]string{"RWR", "WRw", "RrW", "WW"}, model.Bounds{Random: 5000}},
	} {
		t.Run(name, func(t *testing.T) {
			model.Check(t, test.bounds, func() {
				var rw RWMutex
				var guarded model.Plain[int]
				var threads []func()
				for _, script := range test.threads {
					threads = append(threads, func() {
						for _, op := range script {
							modelSection(&rw, op, &guarded)
						}
					})
				}
				model.Parallel(threads...)
				model.Assert(rw.TryLock(), "the lock is not free at the end")
			})
		})
	}
}

func TestModelAddReadersLetsAWriterIn(t *testing.T) {
	model.Check(t, model.Bounds{}, func() {
		var rw RWMutex
		var guarded model.Plain[int]
		rw.RLock()
		rw.AddReaders(2)
		model.Parallel(func() { modelSection(&rw, 'W', &guarded) }, func() {
			guarded.Get()
			model.Assert(rw.AddReaders(-3), "three readers were too many to take away")
		})
	})
}

func modelSection(rw *RWMutex, op rune, guarded *model.Plain[int]) {
	switch {
	case op == 'R':
		rw.RLock()
	case op == 'W':
		rw.Lock()
	case op == 'r' && !tryRLock(rw), op == 'w' && !rw.TryLock():
		return
	}
	if op == 'R' || op == 'r' {
		guarded.Get()
		rw.RUnlock("")
	} else {
		guarded.Set(1)
		rw.Unlock("")
	}
}
