//go:build kernsync_model

package wait

import (
	"runtime"
	"sync"

	"github.com/kernsync/kernsync/internal/model"
)

// A mutex is, in a run of the checker, one that the checker schedules.
type mutex struct {
	mu   sync.Mutex
	held bool
}

func (m *mutex) lock() {
	if !model.Running() {
		m.mu.Lock()
		return
	}
	model.Await(func() bool { return !m.held })
	m.held = true
	model.Observe(m)
}

func (m *mutex) unlock() {
	if !model.Running() {
		m.mu.Unlock()
		return
	}
	model.Assert(m.held, "unpark of a parker that is not armed")
	model.Publish(m)
	m.held = false
}

// Yield lets other goroutines, or the checker's other threads, run.
func Yield() {
	if model.Running() {
		model.Yield()
	} else {
		runtime.Gosched()
	}
}

// Go starts a goroutine, or a thread of the checker.
func Go(f func()) { model.Go(f) }

func (t *tokens) put() bool {
	if model.Running() {
		model.Await(func() bool { return true })
		if len(t.ch) < cap(t.ch) { // a send that fails takes no lock, and orders nothing
			model.Publish(t)
		}
	}
	return t.send()
}

func (t *tokens) take(done <-chan struct{}) bool {
	if !model.Running() {
		return t.receive(done)
	}
	model.Await(func() bool { return len(t.ch) > 0 || IsDone(done) })
	if len(t.ch) == 0 || IsDone(done) && model.Either() {
		return false
	}
	<-t.ch
	model.Observe(t)
	return true
}
