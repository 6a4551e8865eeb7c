package kfifo

import (
	"context"
	"iter"

	"github.com/kernsync/kernsync/internal/errs"
	"github.com/kernsync/kernsync/internal/inline"
)

// A Chan is a buffered channel for one sender and one receiver. A side that has
// to wait sleeps until the other wakes it. While both keep having to, each first spins
// for up to 10 µs, and lets items or room gather for up to 2.5 µs.
//
// The sender's calls may overlap the receiver's, but two calls of one role must
// not overlap; package queue has the same methods for other shapes. A context
// matters only while a call has to wait, and a call that it ends has moved
// nothing that it does not report.
//
// As with a channel, a send is ordered before the receipt of its item, and Close
// before any ErrClosed. Also as with a channel, one made in a testing/synctest
// bubble blocks durably there, and must not be used outside it. Make a Chan with
// [NewChan], and do not copy it.
type Chan[T any] struct{ s stream[T] }

// NewChan returns an empty Chan, sized as by [New].
func NewChan[T any](size int) (*Chan[T], error) {
	slots, err := makeSlots[T](size)
	if err != nil {
		return nil, err
	}
	c := new(Chan[T])
	c.s.init(slots)
	return c, nil
}

// Send adds v, waiting for room. It fails with [ErrClosed] or the context's
// error, and v is then never received. Only the sender may call it.
func (c *Chan[T]) Send(ctx context.Context, v T) (err error) {
	inline.Do(func() {
		s := &c.s
		if s.fifo.seemsFull() || s.isClosed() {
			err = c.sendSlow(ctx, v)
			return
		}
		s.fifo.put(v)
		if !(s.items.Unattended() && s.isCommitted()) && !s.commit(1) {
			err = ErrClosed
		}
	})
	return err
}

func (c *Chan[T]) sendSlow(ctx context.Context, v T) error {
	if c.s.fifo.seemsFull() && !c.s.awaitRoom(ctx) {
		return errs.OfDone(ctx)
	}
	return c.TrySend(v)
}

// TrySend is Send without the wait: it fails with [ErrFull] instead.
func (c *Chan[T]) TrySend(v T) error {
	s := &c.s
	switch {
	case s.isClosed():
		return ErrClosed
	case !s.fifo.Put(v):
		return ErrFull
	case !(s.items.Unattended() && s.isCommitted()) && !s.commit(1):
		return ErrClosed
	}
	return nil
}

// SendBatch adds all of items, in order, waiting for room as often as it must. If
// it fails, as Send can, it returns how many went; just those are received. Only
// the sender may call it.
func (c *Chan[T]) SendBatch(ctx context.Context, items []T) (sent int, err error) {
	s := &c.s
	for !s.isClosed() {
		n := s.fifo.In(items[sent:])
		if n > 0 && !s.commit(n) {
			break
		}
		if sent += n; sent == len(items) {
			return sent, nil
		}
		if !s.awaitRoom(ctx) {
			return sent, errs.OfDone(ctx)
		}
	}
	return sent, ErrClosed
}

// Recv removes the oldest item, waiting for one. It fails with the context's
// error, or with [ErrClosed] once the Chan is closed and all that was sent has
// been received. Only the receiver may call it.
func (c *Chan[T]) Recv(ctx context.Context) (v T, err error) {
	inline.Do(func() {
		if c.s.fifo.seemsEmpty() {
			c.s.awaitItems(ctx)
			if err = c.whyNoItem(ctx); err != nil {
				return
			}
		}
		v = c.s.fifo.get()
		if !c.s.room.Unattended() { // freed, which is too large to inline
			c.s.room.Notify(&c.s.receiver.notifier)
		}
	})
	return v, err
}

// TryRecv is Recv without the wait: it fails with [ErrEmpty] instead.
func (c *Chan[T]) TryRecv() (v T, err error) {
	if c.s.fifo.seemsEmpty() {
		if err := c.s.pollItems(); err != nil {
			return v, err
		}
	}
	v = c.s.fifo.get()
	c.s.freed()
	return v, nil
}

// RecvBatch moves the oldest items to dst, as many as there are and fit, and
// returns how many. It waits for the first, unless dst is empty, and fails as
// Recv does. Only the receiver may call it.
func (c *Chan[T]) RecvBatch(ctx context.Context, dst []T) (int, error) {
	if len(dst) == 0 {
		return 0, nil
	}
	if c.s.fifo.seemsEmpty() {
		c.s.awaitItems(ctx)
		if err := c.whyNoItem(ctx); err != nil {
			return 0, err
		}
	}
	n := c.s.fifo.Out(dst)
	c.s.freed()
	return n, nil
}

// whyNoItem follows a wait, and returns nil if the receiver can take an item.
func (c *Chan[T]) whyNoItem(ctx context.Context) error {
	if err := c.s.pollItems(); err != ErrEmpty {
		return err
	}
	return errs.OfDone(ctx)
}

// All receives items until the Chan is closed and drained or ctx is done, even if
// items keep coming; ctx.Err tells which. Only the receiver may range over it.
func (c *Chan[T]) All(ctx context.Context) iter.Seq[T] {
	return func(yield func(T) bool) {
		for ctx.Err() == nil {
			if v, err := c.Recv(ctx); err != nil || !yield(v) {
				return
			}
		}
	}
}

// Readable returns a channel for a select, which is ready once TryRecv may report something other than
// [ErrEmpty]. It may be ready in vain, but never misses an item or the closing. It stays ready, so ask
// afresh each time; one that is not used needs no care. Its readiness orders no memory access. Only the
// receiver may call it. It does not wait.
func (c *Chan[T]) Readable() <-chan struct{} {
	s := c.made()
	return s.items.Watch(s.kind, func() bool { return s.seemsClosed() || !s.fifo.seemsEmpty() || !s.fifo.IsEmpty() })
}

// Writable is to TrySend and [ErrFull] what Readable is to TryRecv. Only the sender may call it.
func (c *Chan[T]) Writable() <-chan struct{} {
	s := c.made()
	return s.room.Watch(s.kind, func() bool { return s.seemsClosed() || !s.fifo.seemsFull() || !s.fifo.IsFull() })
}

func (c *Chan[T]) made() *stream[T] {
	if c.s.fifo.size == 0 {
		panic(chanNotMade)
	}
	return &c.s
}

// Cap returns how many items the Chan holds, which is the size asked for, rounded up. Anyone may call it.
// It does not wait.
func (c *Chan[T]) Cap() int { return c.s.fifo.Size() }

// Len returns the number of items queued, on the terms of [Fifo.Len], except that
// it may for a moment count a send that is losing its race with Close.
func (c *Chan[T]) Len() int { return c.s.fifo.Len() }

// Close makes sends fail and wakes both sides. Every send that succeeds is still
// received. Anyone may call it, at any time and more than once. It does not wait,
// and always returns nil.
func (c *Chan[T]) Close() error {
	c.s.close()
	return nil
}
