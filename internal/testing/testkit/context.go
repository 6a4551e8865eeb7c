package testkit

import "context"

// DoneWithoutErr returns a context that is done, but whose Err is nil: the mistake of a wrapper
// that overrides only Done.
func DoneWithoutErr() context.Context {
	done := make(chan struct{})
	close(done)
	return onlyDone{context.Background(), done}
}

type onlyDone struct {
	context.Context
	done chan struct{}
}

func (c onlyDone) Done() <-chan struct{} { return c.done }
