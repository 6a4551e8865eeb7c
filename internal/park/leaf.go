//go:build !kernsync_model

package park

import (
	"runtime"
	"sync"

	"github.com/kernsync/kernsync/internal/race"
	"github.com/kernsync/kernsync/internal/spin"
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

// Hurry gets the goroutine that the caller woke last onto another P. The scheduler keeps that one for the
// caller's own P, expecting the caller to block, and lets an idle P have it only after some 60 µs.
// Starting any other goroutine displaces it.
func Hurry() {
	if spin.Possible() {
		go func() {}()
	}
}

// Go starts a goroutine.
func Go(f func()) { go f() }
