package sleep

import (
	"time"

	"github.com/kernsync/kernsync/internal/model"
	"github.com/kernsync/kernsync/internal/park"
	"github.com/kernsync/kernsync/internal/race"
)

// A hiddenMutex is one that the race detector does not see.
type hiddenMutex struct{ mu park.Mutex }

func (m *hiddenMutex) lock() {
	race.Disable()
	m.mu.Lock()
	race.Enable()
}

func (m *hiddenMutex) unlock() {
	race.Disable()
	m.mu.Unlock()
	race.Enable()
}

// A Parker puts one goroutine at a time to sleep, without its thread. The zero value
// is ready to use.
//
// It sleeps on a channel, which keeps it out of the mutex profile. But a channel made in
// a bubble is fatal to use outside it, and the race detector and the checker each need
// something else. Then it sleeps by locking sema a second time.
type Parker struct {
	mu     hiddenMutex
	parked bool
	token  bool // an Unpark came first
	ch     chan struct{}
	sema   hiddenMutex
}

// Park waits for an Unpark, unless there has been one since the last Park. Only the
// owner may call it.
//
//go:norace
func (p *Parker) Park() {
	p.mu.lock()
	if p.token {
		p.token = false
		p.mu.unlock()
		return
	}
	if p.ch == nil && !race.Enabled && !model.Running() && !MayBeFake(time.Now()) {
		p.ch = make(chan struct{}, 1)
	}
	p.parked = true
	if p.ch != nil {
		p.mu.unlock()
		<-p.ch
		return
	}
	p.sema.lock()
	p.mu.unlock()
	p.sema.lock()
	p.sema.unlock()
}

// Unpark ends the current Park, or else the next. Anyone may call it, and it does not
// wait.
//
//go:norace
func (p *Parker) Unpark() {
	p.mu.lock()
	switch {
	case !p.parked:
		p.token = true
	case p.ch != nil:
		p.ch <- struct{}{}
	default:
		p.sema.unlock()
	}
	p.parked = false
	p.mu.unlock()
}
