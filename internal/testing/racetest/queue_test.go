//go:build race && !kernsync_model

package racetest

import (
	"context"
	"testing"

	"github.com/kernsync/kernsync/queue"
)

type dataSender interface {
	Send(context.Context, *data) error
	Close() error
}

type dataReceiver interface {
	Recv(context.Context) (*data, error)
	Len() int
}

func TestQueueRulesOfChan(t *testing.T) {
	mpmc, mpsc, spmc := made(queue.NewMPMC[*data](4)), queue.NewMPSC[*data](), queue.NewSPMC[*data]()
	broadcast := made(queue.NewBroadcast[*data](4))
	t.Run("MPMC", func(t *testing.T) { rulesOfChan(t, mpmc, mpmc) })
	t.Run("MPSC", func(t *testing.T) { rulesOfChan(t, mpsc, mpsc) })
	t.Run("SPMC", func(t *testing.T) { rulesOfChan(t, spmc, spmc) })
	t.Run("Broadcast", func(t *testing.T) { rulesOfChan(t, broadcast, broadcast.Subscribe()) })
}

func rulesOfChan(t *testing.T, s dataSender, r dataReceiver) {
	ctx := context.Background()
	var d data
	send := func() { must(s.Send(ctx, written()) == nil) }
	receive := func() { made(r.Recv(ctx)).write() }
	findClosed := func() { _, err := r.Recv(ctx); must(err == queue.ErrClosed) }
	const severalRings = 4000
	correct(t, "Send and Recv", func() { together(times(severalRings, send), times(severalRings, receive)) })
	correct(t, "write before Close", func() {
		inTurn(func() { d.write(); s.Close() }, func() { findClosed(); d.read() })
	})
	racy(t, "write after Send", func() { inTurn(func() { must(s.Send(ctx, &d) == nil); d.write() }, receive) })
	racy(t, "Len orders nothing", func() {
		inTurn(func() { d.write(); send() }, func() { must(r.Len() == 1); d.read() })
	})
	racy(t, "waking a receiver orders nothing", func() {
		wake := func() { untilBlockedInQueue(); send(); until(func() bool { return r.Len() == 0 }) }
		together(func() { d.write(); receive(); receive() }, func() { wake(); wake(); d.read() })
	})
}

func times(n int, f func()) func() {
	return func() {
		for range n {
			f()
		}
	}
}

func TestQueueMPMC(t *testing.T) {
	q, ctx := made(queue.NewMPMC[*data](4)), context.Background()
	var d data
	send := func() { must(q.Send(ctx, written()) == nil) }
	receive := func() { made(q.Recv(ctx)).write() }
	correct(t, "many on each side", func() {
		together(times(items, send), times(items, send), times(items, receive), times(items, receive))
	})
	racy(t, "senders are not ordered", func() { inTurn(func() { d.write(); send() }, func() { send(); d.read() }) })
	racy(t, "receivers are not ordered", func() {
		inTurn(times(2, send), func() { d.write(); receive() }, func() { receive(); d.read() })
	})
}

func TestQueueBroadcast(t *testing.T) {
	b, ctx := made(queue.NewBroadcast[*data](4)), context.Background()
	first, second := b.Subscribe(), b.Subscribe()
	send := func() { must(b.Send(ctx, written()) == nil) }
	each := func(s *queue.Subscriber[*data], use func(*data)) func() {
		return func() {
			defer s.Close()
			times(2*items, func() { use(made(s.Recv(ctx))) })()
		}
	}
	read := func(d *data) { d.read() }
	correct(t, "two read and their follower writes", func() {
		together(times(items, send), times(items, send), each(first, read), each(second, read), each(b.Subscribe(first, second), (*data).write))
	})
	correct(t, "subscribers come and go", func() {
		together(times(2*items, send), each(first, read), each(second, read), times(items, func() { b.Subscribe(first).Close() }))
	})
	racy(t, "subscribers are not ordered", func() {
		inTurn(times(2, send),
			func() { made(first.Recv(ctx)).write(); first.Recv(ctx) },
			func() { made(second.Recv(ctx)).read() })
	})
	racy(t, "a leader is not done before it asks again", func() {
		follower := b.Subscribe(first)
		inTurn(send,
			func() { d := made(first.Recv(ctx)); first.TryRecv(); d.write() },
			func() { made(follower.Recv(ctx)).read() })
	})
}

func TestQueueLinkedAndStack(t *testing.T) {
	for name, c := range map[string]interface {
		Push(*data)
		Pop() (*data, bool)
	}{"Linked": new(queue.Linked[*data]), "Stack": new(queue.Stack[*data])} {
		pop := func() {
			d, ok := c.Pop()
			must(ok)
			d.write()
		}
		turns := times(items, func() { c.Push(written()); pop() })
		correct(t, name+" Push and Pop", func() { together(turns, turns, turns) })
		racy(t, name+" write after Push", func() {
			inTurn(func() { d := new(data); c.Push(d); d.write() }, pop)
		})
	}
}
