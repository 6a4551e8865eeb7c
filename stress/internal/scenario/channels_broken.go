package scenario

import (
	"context"
	"runtime"
	"sync/atomic"
	"time"

	"github.com/kernsync/kernsync/kfifo"
	"github.com/kernsync/kernsync/stress/internal/torture"
)

var channelFaults = []torture.Fault{
	{Scenario: "kfifo/chan-wake", Flaw: "forgets a receiver", Setup: channelWakeUps(forgetting(true), oneToOne), Report: "hang", Stall: shortStall},
	{Scenario: "kfifo/chan-wake", Flaw: "forgets a sender", Setup: channelWakeUps(forgetting(false), oneToOne), Report: "hang", Stall: shortStall},
	{Scenario: "kfifo/chan-close", Flaw: "drops the last item at close", Setup: channelEndings(breakChan[droppingAtClose], oneToOne, byClose), Report: "lost items"},
	{Scenario: "kfifo/chan-close", Flaw: "disowns an item at close", Setup: channelEndings(breakChan[disowningAtClose], oneToOne, byClose), Report: "its send failed"},
	{Scenario: "kfifo/chan-cancel", Flaw: "drops an item on cancellation", Setup: channelEndings(breakChan[droppingOnCancel], oneToOne, byCancel), Report: "lost items"},
}

// shortStall is for flaws that must end in a hang.
const shortStall = 50 * time.Millisecond

// A flakyBell drops one ring that a sleeper needed. The sleeper leaves after the
// watchdog has had its say, so that no goroutine outlives the hunt.
type flakyBell struct {
	rung    chan struct{}
	asleep  atomic.Bool
	dropped atomic.Bool
}

func newFlakyBell() *flakyBell { return &flakyBell{rung: make(chan struct{}, 1)} }

func (b *flakyBell) ring() {
	if b.asleep.Load() && !b.dropped.Swap(true) {
		return
	}
	select {
	case b.rung <- struct{}{}:
	default:
	}
}

func (b *flakyBell) await(ready func() bool) {
	for !ready() {
		b.asleep.Store(true)
		select {
		case <-b.rung:
		case <-time.After(3 * shortStall):
		}
		b.asleep.Store(false)
	}
}

// A forgetfulChan has one of its sides wait on a flakyBell.
type forgetfulChan struct {
	*kfifo.Chan[item]
	bell     *flakyBell
	receiver bool
}

func forgetting(receiver bool) func(int) (forgetfulChan, error) {
	return func(size int) (forgetfulChan, error) {
		c, err := kfifo.NewChan[item](size)
		return forgetfulChan{c, newFlakyBell(), receiver}, err
	}
}

func (c forgetfulChan) ringFor(receiver bool) {
	if c.receiver == receiver {
		c.bell.ring()
	}
}

func (c forgetfulChan) TrySend(it item) error { defer c.ringFor(true); return c.Chan.TrySend(it) }

func (c forgetfulChan) TryRecv() (item, error) { defer c.ringFor(false); return c.Chan.TryRecv() }

func (c forgetfulChan) Send(ctx context.Context, it item) error {
	defer c.ringFor(true)
	c.bell.await(func() bool { return c.receiver || c.Len() < linkSize })
	return c.Chan.Send(ctx, it)
}

func (c forgetfulChan) Recv(ctx context.Context) (item, error) {
	defer c.ringFor(false)
	c.bell.await(func() bool { return !c.receiver || c.Len() > 0 })
	return c.Chan.Recv(ctx)
}

func (c forgetfulChan) SendBatch(ctx context.Context, one []item) (int, error) {
	return 1, c.Send(ctx, one[0])
}

func (c forgetfulChan) RecvBatch(ctx context.Context, one []item) (n int, err error) {
	one[0], err = c.Recv(ctx)
	return 1, err
}

type wrappedChan = struct {
	*kfifo.Chan[item]
	Closed *atomic.Bool
}

func breakChan[C ~wrappedChan](size int) (C, error) {
	c, err := kfifo.NewChan[item](size)
	return C{c, new(atomic.Bool)}, err
}

type droppingAtClose wrappedChan

func (c droppingAtClose) Close() error { c.Closed.Store(true); return c.Chan.Close() }

func (c droppingAtClose) Recv(ctx context.Context) (item, error) {
	it, err := c.Chan.Recv(ctx)
	if c.Len() == 0 && c.Closed.Load() {
		return item{}, kfifo.ErrClosed
	}
	return it, err
}

type disowningAtClose wrappedChan

func (c disowningAtClose) Close() error { c.Closed.Store(true); return c.Chan.Close() }

func (c disowningAtClose) Send(ctx context.Context, it item) error {
	err := c.Chan.Send(ctx, it)
	if runtime.Gosched(); c.Closed.Load() {
		return kfifo.ErrClosed
	}
	return err
}

type droppingOnCancel wrappedChan

func (c droppingOnCancel) Recv(ctx context.Context) (item, error) {
	it, err := c.Chan.Recv(ctx)
	if ctx.Err() != nil {
		return item{}, ctx.Err()
	}
	return it, err
}
