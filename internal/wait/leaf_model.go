//go:build kernsync_model

package wait

import (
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
