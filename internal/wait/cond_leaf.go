//go:build !kernsync_model

package wait

func (t *tokens) awaitClose(done <-chan struct{}) bool { return t.receive(done) }
