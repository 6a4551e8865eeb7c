//go:build kernsync_model

package sleep

import (
	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/model"
	"github.com/kernsync/kernsync/internal/park"
)

// modelKernel is the checker's futex. It has no timeout, so that a lost wake-up is a
// deadlock.
var modelKernel struct {
	mu       park.Mutex
	sleepers []*modelSleeper
}

type modelSleeper struct {
	word  *arch.Uint32
	woken bool
}

func modelWait(word *arch.Uint32, expected uint32) {
	k := model.Global(&modelKernel)
	k.mu.Lock()
	s := &modelSleeper{word: word, woken: word.ReadOnce() != expected}
	k.sleepers = append(k.sleepers, s)
	k.mu.Unlock()
	model.Await(func() bool { return s.woken })
	model.Observe(s)
}

func modelWake(word *arch.Uint32) {
	k := model.Global(&modelKernel)
	k.mu.Lock()
	defer k.mu.Unlock()
	for _, s := range k.sleepers {
		if s.word == word && !s.woken {
			model.Publish(s)
			s.woken = true
		}
	}
}
