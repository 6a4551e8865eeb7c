//go:build kernsync_model

package proc

import "github.com/kernsync/kernsync/internal/model"

// The checker's machine has two Ps, each held by one thread at a time.
var taken [2]bool

// Pin takes one of the checker's Ps; which one may differ each time.
func Pin() int {
	if !model.Running() {
		return pin()
	}
	p := model.ThreadID() % 2
	if model.Either() {
		p = 1 - p
	}
	held := model.Global(&taken[p])
	model.Await(func() bool { return !*held })
	*held = true
	model.Observe(held) // the scheduler orders the goroutines of one P
	return p
}

// Unpin undoes the Pin that returned p.
func Unpin(p int) {
	if !model.Running() {
		unpin()
		return
	}
	held := model.Global(&taken[p])
	model.Publish(held)
	*held = false
}
