//go:build kernsync_model

package seqlock

import (
	"github.com/kernsync/kernsync/internal/model"
	"github.com/kernsync/kernsync/internal/proc"
)

// A payload is, in a run of the checker, a row of unordered words, so that a
// torn copy can be seen.
type payload[T any] struct{ value T }

// direct returns a copy, which a reader may always copy again.
func (p *payload[T]) direct() (*T, bool) {
	x := p.load()
	return &x, true
}

//go:noinline
func (p *payload[T]) load() (x T) {
	if model.Running() {
		return model.LoadWords(&p.value)
	}
	pinned := proc.Pin() // for the reason in payload.go
	x = p.value
	proc.Unpin(pinned)
	return x
}

func (p *payload[T]) store(x T) {
	if model.Running() {
		model.StoreWords(&p.value, x)
	} else {
		p.value = x
	}
}
