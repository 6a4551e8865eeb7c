//go:build race && !kernsync_model

package racetest

import (
	"context"
	"crypto/rand"
	"testing"

	"github.com/kernsync/kernsync/kfifo/shm"
)

// withShm returns a program that uses both ends of a new queue.
func withShm(program func(w *shm.Writer, r *shm.Reader)) func() {
	return func() {
		name := "kernsync-racetest-" + rand.Text()
		must(shm.Create(name, 64) == nil)
		w, writerErr := shm.OpenWriter(name)
		r, readerErr := shm.OpenReader(name)
		must(shm.Remove(name) == nil && writerErr == nil && readerErr == nil)
		program(w, r)
	}
}

func TestShm(t *testing.T) {
	ctx := context.Background()
	var d data
	closedFor := func(r *shm.Reader) bool {
		_, err := r.Peek(ctx)
		return err == shm.ErrClosed
	}
	correct(t, "records that name data", withShm(func(w *shm.Writer, r *shm.Reader) {
		var table [items]data
		together(func() {
			for i := range table {
				table[i].write()
				must(w.Send(ctx, []byte{byte(i)}) == nil)
			}
		}, func() {
			for range items / 2 {
				var dst [1]byte
				made(r.Recv(ctx, dst[:]))
				table[dst[0]].write()
				table[made(r.Peek(ctx))[0]].write()
				must(r.Commit() == nil)
			}
		})
	}))
	correct(t, "write before the peer's Close", withShm(func(w *shm.Writer, r *shm.Reader) {
		together(func() { d.write(); w.Close() }, func() { must(closedFor(r)); d.read() })
	}))
	correct(t, "write before Close during a call", withShm(func(_ *shm.Writer, r *shm.Reader) {
		together(func() { must(closedFor(r)); d.read() }, func() { d.write(); r.Close() })
	}))
	correct(t, "Close between Peek and Commit", withShm(func(w *shm.Writer, r *shm.Reader) {
		must(w.TrySend([]byte{1}) == nil)
		var step stage
		together(func() {
			record := made(r.TryPeek())
			step.advance()
			step.await(2)
			must(record[0] == 1 && r.Commit() == shm.ErrClosed)
		}, func() {
			step.await(1)
			r.Close()
			step.advance()
		})
	}))
	racy(t, "write after Send", withShm(func(w *shm.Writer, r *shm.Reader) {
		inTurn(func() { must(w.TrySend(nil) == nil); d.write() }, func() { made(r.TryPeek()); d.read() })
	}))
	racy(t, "write after Close", withShm(func(w *shm.Writer, r *shm.Reader) {
		inTurn(func() { w.Close(); d.write() }, func() { must(closedFor(r)); d.read() })
	}))
	racy(t, "finding it empty orders nothing", withShm(func(w *shm.Writer, r *shm.Reader) {
		inTurn(func() { d.write(); must(w.TrySend(make([]byte, 64)) == shm.ErrTooLarge) }, func() {
			_, err := r.TryPeek()
			must(err == shm.ErrEmpty)
			d.read()
		})
	}))
}
