package shm

import (
	"context"
	"io"
	"testing"

	"github.com/kernsync/kernsync/internal/testing/testkit"
)

// onlyDone is a wrapper that overrides Done, and forgets Err.
type onlyDone struct {
	context.Context
	done chan struct{}
}

func (c onlyDone) Done() <-chan struct{} { return c.done }

func TestDoneDecidesAndNotErr(t *testing.T) {
	eachWait(t, func(t *testing.T, name string, bell int64, call func(context.Context) error, _ io.Closer) {
		is(t, started(t, func() error { return call(testkit.DoneWithoutErr()) })(), context.Canceled)
		for _, inner := range []context.Context{context.Background(), done()} {
			ctx := onlyDone{inner, make(chan struct{})}
			result := blocked(t, name, bell, func() error { return call(ctx) })
			close(ctx.done)
			is(t, result(), context.Canceled)
			awaitRing(t, name, bell)
		}
	})
}

func TestDoneContextComesLast(t *testing.T) {
	bothKinds(t, func(t *testing.T, shared bool) {
		name := newQueue(t, 64)
		w, r := writerOf(t, name, shared), readerOf(t, name, shared)
		is(t, w.Send(done(), nil), nil)
		w.Close()
		is(t, errOf(r.Recv(done(), nil)), nil)
		is(t, errOf(r.Recv(done(), nil)), ErrClosed)
		is(t, errOf(r.Peek(done())), ErrClosed)

		w = writerOf(t, name, shared)
		fill(w)
		is(t, w.Send(done(), nil), context.Canceled)
		r.Close()
		is(t, w.Send(done(), nil), ErrClosed)
	})
}
