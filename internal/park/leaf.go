//go:build !kernsync_model

package park

import (
	"runtime"
	"sync"

	"github.com/kernsync/kernsync/internal/race"
)

// These are the bare means of blocking, which leaf_model.go replaces for the checker.

// A sema is a lock that the race detector does not see.
type sema struct{ mu sync.Mutex }

func (s *sema) lock() {
	race.Disable()
	s.mu.Lock()
	race.Enable()
}

func (s *sema) unlock() {
	race.Disable()
	s.mu.Unlock()
	race.Enable()
}

//go:norace
func (p *Parker) send() { p.ch <- struct{}{} }

//go:norace
func (p *Parker) receive(done <-chan struct{}) bool { return receiveOr(p.ch, done) }

// Yield lets other goroutines run, first among them the one that the caller woke last.
func Yield() { runtime.Gosched() }

// Go starts a goroutine.
func Go(f func()) { go f() }
