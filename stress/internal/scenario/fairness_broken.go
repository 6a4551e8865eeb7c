package scenario

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/kernsync/kernsync/stress/internal/torture"
)

var fairnessFaults = []torture.Fault{
	{Scenario: "spinlock/mutex-order", Flaw: "counts no loss until the waiter runs", Setup: writerBehindWriter(newStealableLock), Report: "unfair"},
	{Scenario: "spinlock/rwmutex-writer", Flaw: "counts no loss until the waiter runs", Setup: writerBehindReader(newStealableLock), Report: "unfair"},
	{Scenario: "spinlock/rwmutex-reader", Flaw: "counts no loss until the waiter runs", Setup: readerBehindWriter(newStealableLock), Report: "unfair"},
	{Scenario: "queue/mpmc-receivers", Flaw: "a woken sleeper competes", Setup: receiverOrder(competing(mpmcEnds)), Report: "unfair"},
	{Scenario: "queue/mpmc-senders", Flaw: "a woken sleeper competes", Setup: senderOrder(competing(mpmcEnds)), Report: "unfair"},
	{Scenario: "queue/spmc-receivers", Flaw: "a woken sleeper competes", Setup: receiverOrder(competing(spmcEnds)), Report: "unfair"},
	{Scenario: "queue/broadcast-senders", Flaw: "a woken sleeper competes", Setup: senderOrder(competing(broadcastEnds)), Report: "unfair"},
}

// A nudger wakes sleepers in order, but only to try again.
type nudger struct{ nudges chan struct{} }

func newNudger(sleepers int) *nudger { return &nudger{make(chan struct{}, sleepers)} }

// Park has the name that sleeper.isParked looks for.
func (n *nudger) Park(done <-chan struct{}) {
	select {
	case <-n.nudges:
	case <-done:
	}
}

func (n *nudger) nudge() {
	select {
	case n.nudges <- struct{}{}:
	default:
	}
}

// A stealableLock is reserved for its one waiter once that has woken and lost, which takes a P.
type stealableLock struct {
	held, reserved atomic.Bool
	head           sync.Mutex
	waiter         *nudger
}

func newStealableLock() *stealableLock { return &stealableLock{waiter: newNudger(1)} }

func (l *stealableLock) Lock() {
	if !l.reserved.Load() && !l.held.Swap(true) {
		return
	}
	l.head.Lock()
	defer l.head.Unlock()
	for losses := 0; l.held.Swap(true); losses++ {
		l.reserved.Store(losses > 0)
		l.waiter.Park(nil)
	}
	l.reserved.Store(false)
}

func (l *stealableLock) Unlock()              { l.held.Store(false); l.waiter.nudge() }
func (l *stealableLock) RLocker() sync.Locker { return l }

// A competingQueue's sleepers wake to repeat a Try call, which a newcomer may beat.
type competingQueue struct {
	lineSender
	lineReceiver
	senders, receivers *nudger
}

func competing(newQueue func() (lineSender, lineReceiver)) func() (lineSender, lineReceiver) {
	return func() (lineSender, lineReceiver) {
		in, out := newQueue()
		q := &competingQueue{in, out, newNudger(lineLength), newNudger(lineLength)}
		return q, q
	}
}

func (q *competingQueue) Send(ctx context.Context, v int) error {
	for ; ctx.Err() == nil; q.senders.Park(ctx.Done()) {
		if q.TrySend(v) == nil {
			q.receivers.nudge()
			return nil
		}
	}
	return ctx.Err()
}

func (q *competingQueue) Recv(ctx context.Context) (int, error) {
	for ; ctx.Err() == nil; q.receivers.Park(ctx.Done()) {
		if v, err := q.TryRecv(); err == nil {
			q.senders.nudge()
			return v, nil
		}
	}
	return 0, ctx.Err()
}
