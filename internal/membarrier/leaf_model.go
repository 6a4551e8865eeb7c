//go:build kernsync_model

package membarrier

import (
	"sync"

	"github.com/kernsync/kernsync/internal/model"
)

// simulated is set by this package's model tests. All others take LightMb and
// HeavyMb on trust, and so are spared the steps of a change of mode.
var simulated bool

func usable() bool { return simulated }

func state() uint32                    { return model.Load(&State.Word, model.Acquire) }
func setState(to uint32)               { model.Store(&State.Word, to, model.Release|model.AtOnce) }
func changeState(from, to uint32) bool { return model.CompareAndSwap(&State.Word, from, to) }

var onceState struct{ begun, done bool }

func once(o *sync.Once, f func()) {
	if !model.Running() {
		o.Do(f)
		return
	}
	s := model.Global(&onceState)
	if !s.begun {
		s.begun = true
		f()
		model.Publish(s)
		s.done = true
		return
	}
	model.Await(func() bool { return s.done })
	model.Observe(s)
}

func awaitInBackground() { model.Go(func() { Await() }) }

func stopTheWorld() { model.Interrupt() }
