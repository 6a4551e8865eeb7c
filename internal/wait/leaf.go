//go:build !kernsync_model

package wait

import (
	"runtime"
	"sync"

	"github.com/kernsync/kernsync/internal/race"
)

// A mutex is the bare means of blocking. The race detector does not see it.
type mutex struct{ mu sync.Mutex }

func (m *mutex) lock() {
	race.Disable()
	m.mu.Lock()
	race.Enable()
}

func (m *mutex) unlock() {
	race.Disable()
	m.mu.Unlock()
	race.Enable()
}

// Yield lets other goroutines run. It is for waiting out a peer that is halfway
// through a step of a few instructions, and so will wake nobody.
func Yield() { runtime.Gosched() }

// Go starts a goroutine.
func Go(f func()) { go f() }

func (t *tokens) put() bool                      { return t.send() }
func (t *tokens) take(done <-chan struct{}) bool { return t.receive(done) }
