//go:build kernsync_model

package wait

import "github.com/kernsync/kernsync/internal/model"

func (t *tokens) awaitClose(done <-chan struct{}) bool {
	if !model.Running() {
		return t.receive(done)
	}
	model.Await(func() bool { return IsDone(t.ch) || IsDone(done) })
	return IsDone(t.ch)
}
