package scenario

import (
	"context"
	"errors"
	"runtime"
	"sync"

	"github.com/kernsync/kernsync/internal/errs"
	"github.com/kernsync/kernsync/stress/internal/torture"
)

// A channel is a queue with the methods and rules of kfifo.Chan.
type channel interface {
	Send(context.Context, item) error
	TrySend(item) error
	SendBatch(context.Context, []item) (int, error)
	Recv(context.Context) (item, error)
	TryRecv() (item, error)
	RecvBatch(context.Context, []item) (int, error)
	Close() error
}

// A shape says how a channel may be used.
type shape struct {
	senders, receivers int
	unbounded          bool
}

var oneToOne = shape{senders: 1, receivers: 1}

func openChannel[C channel](w *torture.Worker, newChannel func(size int) (C, error), size int) C {
	c, err := newChannel(size)
	if err != nil {
		w.Fatalf("no queue of %d items: %v", size, err)
	}
	return c
}

// channelWakeUps plays rallies over channels, with each of their calls.
func channelWakeUps[C channel](newChannel func(size int) (C, error), s shape) torture.Setup {
	return wakeUps(s.unbounded, func(w *torture.Worker) link {
		return channelLink{openChannel(w, newChannel, linkSize)}
	})
}

type channelLink struct{ channel }

func (l channelLink) put(w *torture.Worker, b byte) error {
	_, err := sendSome(context.Background(), w, l, []item{{seq: int(b)}})
	return err
}

func (l channelLink) take(w *torture.Worker) (byte, error) {
	var got [1]item
	_, err := receiveSome(context.Background(), w, l, got[:])
	return byte(got[0].seq), err
}

// sendSome sends at least the first of items, or fails, by a call chosen at random.
func sendSome(ctx context.Context, w *torture.Worker, c channel, items []item) (int, error) {
	if w.OneIn(3) {
		return c.SendBatch(ctx, items)
	}
	err := errs.ErrFull
	if w.OneIn(2) {
		err = c.TrySend(items[0])
	}
	if errors.Is(err, errs.ErrFull) {
		err = c.Send(ctx, items[0])
	}
	if err != nil {
		return 0, err
	}
	return 1, nil
}

// receiveSome is sendSome's counterpart.
func receiveSome(ctx context.Context, w *torture.Worker, c channel, dst []item) (int, error) {
	if w.OneIn(3) {
		return c.RecvBatch(ctx, dst)
	}
	err := errs.ErrEmpty
	if w.OneIn(2) {
		dst[0], err = c.TryRecv()
	}
	if errors.Is(err, errs.ErrEmpty) {
		dst[0], err = c.Recv(ctx)
	}
	if err != nil {
		return 0, err
	}
	return 1, nil
}

// An ending cuts into a channel's traffic, and names the error that follows.
type ending struct {
	cutIn func(c channel, cancel context.CancelFunc)
	err   error
}

var (
	byClose  = ending{func(c channel, _ context.CancelFunc) { c.Close() }, errs.ErrClosed}
	byCancel = ending{func(_ channel, cancel context.CancelFunc) { cancel() }, context.Canceled}
)

// channelEndings has a bystander end the traffic on one fresh channel after another.
// Just the items that were reported as sent must arrive.
func channelEndings[C channel](newChannel func(size int) (C, error), s shape, end ending) torture.Setup {
	return func(t *torture.Trial) {
		t.Go(t.Workers()/(s.senders+s.receivers), func(w *torture.Worker) {
			for w.Running() {
				end.race(w, openChannel(w, newChannel, 2<<w.Rand.IntN(7)), s)
			}
		})
	}
}

func (end ending) race(w *torture.Worker, c channel, s shape) {
	const itemsEach = 256
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	underWay := make(chan struct{})
	signal := sync.OnceFunc(func() { close(underWay) })
	roles := []func(*torture.Worker){func(w *torture.Worker) {
		<-underWay
		w.Dawdle()
		end.cutIn(c, cancel)
	}}

	sent := make(map[*source]*int)
	for range s.senders {
		from, count := newSource(w, itemsEach), new(int)
		sent[from] = count
		roles = append(roles, func(w *torture.Worker) {
			defer signal()
			*count = end.send(ctx, w, c, from.items, signal)
		})
	}
	received := make([][]item, s.receivers)
	for i := range received {
		roles = append(roles, func(w *torture.Worker) {
			received[i] = receiveUntil(ctx, w, c, end.err)
		})
	}
	w.Together(roles...)

	// After ErrClosed nothing may be left, so a late arrival counts as lost.
	if end.err != errs.ErrClosed {
		c.Close()
		received[0] = append(received[0], receiveUntil(context.Background(), w, c, errs.ErrClosed)...)
	}
	checkDelivery(w, received)
	w.Did(1 + checkJustThoseSent(w, sent, received))
}

// send calls signal somewhere along the way, and returns how many items went.
func (end ending) send(ctx context.Context, w *torture.Worker, c channel, items []item, signal func()) (sent int) {
	for signalAt := w.Rand.IntN(len(items) / 2); sent < len(items); {
		if sent >= signalAt {
			signal()
			if w.OneIn(32) {
				runtime.Gosched() // the bystander may have no core of its own
			}
		}
		n, err := sendSome(ctx, w, c, items[sent:min(sent+1+w.Rand.IntN(8), len(items))])
		if sent += n; errors.Is(err, end.err) {
			break
		} else if err != nil {
			w.Fatalf("a send failed with %v, want %v", err, end.err)
		}
	}
	return sent
}

func receiveUntil(ctx context.Context, w *torture.Worker, c channel, want error) (received []item) {
	for batch := make([]item, 8); ; w.Dawdle() {
		n, err := receiveSome(ctx, w, c, batch[:1+w.Rand.IntN(len(batch))])
		if received = append(received, batch[:n]...); errors.Is(err, want) {
			return received
		} else if err != nil {
			w.Fatalf("a receive failed with %v, want %v", err, want)
		}
	}
}

// checkJustThoseSent takes it that no item arrived twice. It returns how many did.
func checkJustThoseSent(w *torture.Worker, sent map[*source]*int, receivers [][]item) (total int) {
	arrived := make(map[*source]int)
	for _, received := range receivers {
		for _, it := range received {
			if it.seq >= *sent[it.from] {
				w.Fatalf("item %d arrived although its send failed", it.seq)
			}
			arrived[it.from]++
		}
	}
	for from, count := range sent {
		if arrived[from] != *count {
			w.Fatalf("lost items: %d were sent, but %d arrived", *count, arrived[from])
		}
		total += *count
	}
	return total
}
