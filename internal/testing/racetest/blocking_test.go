//go:build race && !kernsync_model

package racetest

import (
	"bytes"
	"context"
	"io"
	"runtime"
	"testing"

	"github.com/kernsync/kernsync/kfifo"
)

// untilBlockedInQueue waits, unseen by the detector, until some call on a queue
// has gone to sleep.
func untilBlockedInQueue() {
	until(func() bool {
		stacks := make([]byte, 1<<16)
		for stack := range bytes.SplitSeq(stacks[:runtime.Stack(stacks, true)], []byte("\n\n")) {
			asleep := bytes.Contains(stack, []byte(" [chan receive")) || bytes.Contains(stack, []byte(" [select"))
			if asleep && bytes.Contains(stack, []byte("park.(*Parker).Park(")) {
				return true
			}
		}
		return false
	})
}

// busySpell is enough sends for the sender to stop expecting a sleeper.
const busySpell = 64

func TestKfifoChan(t *testing.T) {
	c, ctx := made(kfifo.NewChan[*data](4)), context.Background()
	var d data
	send := func() { must(c.Send(ctx, written()) == nil) }
	receive := func() { made(c.Recv(ctx)).write() }
	correct(t, "Send and All", func() {
		together(func() {
			for range items {
				send()
			}
			c.Close()
		}, func() {
			for d := range c.All(ctx) {
				d.write()
			}
		})
	})
	correct(t, "batches", func() {
		together(stream(func() bool { return made(c.SendBatch(ctx, []*data{written()})) == 1 }), stream(func() bool {
			var dst [1]*data
			return made(c.RecvBatch(ctx, dst[:])) == 1 && dst[0].read() == 1
		}))
	})
	correct(t, "write before Close", func() {
		together(func() { untilBlockedInQueue(); d.write(); c.Close() }, func() {
			_, err := c.Recv(ctx)
			must(err == kfifo.ErrClosed && d.read() == 1)
		}, func() {
			until(func() bool { return c.Len() == 0 && isClosed(c) })
			d.read()
		})
	})
	racy(t, "write after Send", func() { inTurn(func() { must(c.Send(ctx, &d) == nil); d.write() }, receive) })
	racy(t, "write after Close", func() {
		inTurn(func() { c.Close(); d.write() }, func() { must(isClosed(c)); d.read() })
	})
	racy(t, "Len orders nothing", func() {
		inTurn(func() { d.write(); send() }, func() { must(c.Len() == 1); d.read() })
	})
	racy(t, "waking a receiver orders nothing", func() {
		together(func() { d.write(); receive() }, func() { untilBlockedInQueue(); send(); d.read() })
	})
	racy(t, "Close learns nothing from a sleeper", func() {
		together(func() { d.write(); c.Recv(ctx) }, func() { untilBlockedInQueue(); c.Close(); d.read() })
	})
	racy(t, "a receiver who gave up orders nothing", func() {
		roomy := made(kfifo.NewChan[int](2 * busySpell))
		ended, cancel := context.WithCancel(ctx)
		cancel()
		inTurn(func() { d.write(); roomy.Recv(ended) }, func() {
			for i := range busySpell {
				must(roomy.TrySend(i) == nil)
			}
			d.read()
		})
	})
}

// isClosed asks as the sender, and sends nothing.
func isClosed(c *kfifo.Chan[*data]) bool {
	_, err := c.SendBatch(context.Background(), nil)
	return err == kfifo.ErrClosed
}

func TestKfifoPipe(t *testing.T) {
	r, w, err := kfifo.NewPipe(4)
	must(err == nil)
	var d data
	write := func() bool { return made(w.Write([]byte("a"))) == 1 }
	read := func() bool { return made(r.Read(make([]byte, 1))) == 1 }
	correct(t, "many on each side", func() { together(stream(write), stream(write), stream(read), stream(read)) })
	correct(t, "in place", func() {
		together(func() {
			made(w.ReadFrom(bytes.NewReader(make([]byte, items))))
			w.Close()
		}, func() { must(made(r.WriteTo(new(bytes.Buffer))) == items) })
	})
	correct(t, "write before Write", func() { inTurn(func() { d.write(); write() }, func() { read(); d.read() }) })
	correct(t, "write before the writer closes", func() {
		together(func() { d.write(); w.Close() }, func() { made(io.ReadAll(r)); d.read() })
	})
	correct(t, "write before the reader closes", func() {
		together(func() { untilBlockedInQueue(); d.write(); r.Close() }, func() {
			_, err := w.Write(make([]byte, 5))
			must(err == io.ErrClosedPipe && d.read() == 1)
		})
	})
	racy(t, "write after Write", func() { inTurn(func() { write(); d.write() }, func() { read(); d.read() }) })
	racy(t, "a Write that returned may not have been read", func() {
		together(func() { d.write(); read() }, func() { untilBlockedInQueue(); write(); d.read() })
	})
}
