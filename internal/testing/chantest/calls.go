package chantest

import (
	"cmp"
	"context"

	"github.com/kernsync/kernsync/internal/errs"
)

// A call is one way to send or receive an item.
type call struct {
	name  string
	waits bool
	do    func(ctx context.Context, q queue, it *Item) error
}

var sends = []call{
	{"Send", true, func(ctx context.Context, q queue, it *Item) error { return q.Send(ctx, *it) }},
	{"TrySend", false, func(_ context.Context, q queue, it *Item) error { return q.TrySend(*it) }},
	{"SendBatch", true, func(ctx context.Context, q queue, it *Item) error {
		_, err := q.SendBatch(ctx, []Item{*it})
		return err
	}},
	selectSend,
}

var receives = []call{
	{"Recv", true, func(ctx context.Context, q queue, it *Item) (err error) {
		*it, err = q.Recv(ctx)
		return err
	}},
	{"TryRecv", false, func(_ context.Context, q queue, it *Item) (err error) {
		*it, err = q.TryRecv()
		return err
	}},
	{"RecvBatch", true, func(ctx context.Context, q queue, it *Item) error {
		var dst [1]Item
		_, err := q.RecvBatch(ctx, dst[:])
		*it = dst[0]
		return err
	}},
	{"All", true, func(ctx context.Context, q queue, it *Item) error {
		for *it = range q.All(ctx) {
			return nil
		}
		return cmp.Or(ctx.Err(), errs.ErrClosed)
	}},
	selectRecv,
}

var (
	selectSend = call{"Writable", true, func(ctx context.Context, q queue, it *Item) error {
		return retry(ctx, q.Writable, errs.ErrFull, func() error { return q.TrySend(*it) })
	}}
	selectRecv = call{"Readable", true, func(ctx context.Context, q queue, it *Item) error {
		return retry(ctx, q.Readable, errs.ErrEmpty, func() (err error) {
			*it, err = q.TryRecv()
			return err
		})
	}}
)

// retry makes a call that waits out of a Try call and a select.
func retry(ctx context.Context, ask func() <-chan struct{}, blocked error, try func() error) error {
	for {
		if err := try(); err != blocked {
			return err
		}
		select {
		case <-ask():
		case <-ctx.Done():
			return errs.OfDone(ctx)
		}
	}
}
