//go:build kernsync_model

package park

import (
	"runtime"
	"sync"

	"github.com/kernsync/kernsync/internal/model"
)

// A sema is, in a run of the checker, a lock that the checker schedules.
type sema struct {
	mu   sync.Mutex
	held bool
}

func (s *sema) lock() {
	if !model.Running() {
		s.mu.Lock()
		return
	}
	model.Await(func() bool { return !s.held })
	s.held = true
	model.Observe(s)
}

func (s *sema) unlock() {
	if !model.Running() {
		s.mu.Unlock()
		return
	}
	model.Assert(s.held, "unlock of a free Mutex")
	model.Publish(s)
	s.held = false
}

func (p *Parker) send() {
	if model.Running() {
		model.Await(func() bool { return true })
		model.Assert(len(p.ch) == 0, "two wake-ups for one sleep")
		model.Publish(p)
	}
	p.ch <- struct{}{}
}

func (p *Parker) receive(done <-chan struct{}) bool {
	if !model.Running() {
		return receiveOr(p.ch, done)
	}
	model.Await(func() bool { return len(p.ch) > 0 || IsDone(done) })
	if len(p.ch) == 0 || IsDone(done) && model.Either() {
		return false
	}
	<-p.ch
	model.Observe(p)
	return true
}

// Yield lets other goroutines run. The checker tries every order as it is.
func Yield() {
	if !model.Running() {
		runtime.Gosched()
	}
}

// Hurry changes only when a goroutine runs, so the checker has no use for it.
func Hurry() {}

// Go starts a goroutine, or a thread of the checker.
func Go(f func()) { model.Go(f) }
