//go:build kernsync_model

package seqlock

import "github.com/kernsync/kernsync/internal/model"

// A payload is, in a run of the checker, a row of unordered words, so that a
// torn copy can be seen.
type payload[T any] struct{ value T }

func (p *payload[T]) load() T {
	if model.Running() {
		return model.LoadWords(&p.value)
	}
	return p.value
}

func (p *payload[T]) store(x T) {
	if model.Running() {
		model.StoreWords(&p.value, x)
	} else {
		p.value = x
	}
}
