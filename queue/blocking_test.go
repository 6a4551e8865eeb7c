package queue

import (
	"context"
	"errors"
	"math"
	"testing"

	"github.com/kernsync/kernsync/internal/testing/chantest"
	"github.com/kernsync/kernsync/internal/testing/testkit"
)

func TestRulesOfChan(t *testing.T) {
	type (
		item     = chantest.Item
		sender   = chantest.Sender
		receiver = chantest.Receiver
	)
	for name, subject := range map[string]chantest.Subject{
		"MPMC": {ManySenders: true, ManyReceivers: true, New: func(size int) (sender, receiver) {
			q := must(NewMPMC[item](size))
			return q, q
		}},
		"MPSC": {Unbounded: true, ManySenders: true, New: func(int) (sender, receiver) {
			q := NewMPSC[item]()
			return q, q
		}},
		"SPMC": {Unbounded: true, ManyReceivers: true, New: func(int) (sender, receiver) {
			q := NewSPMC[item]()
			return q, q
		}},
		"SmallChain": {Unbounded: true, ManySenders: true, ManyReceivers: true, New: func(int) (sender, receiver) {
			q := smallChain[item](true)
			return q, q
		}},
		"Broadcast": {ManySenders: true, New: func(size int) (sender, receiver) {
			b := must(NewBroadcast[item](size))
			return b, b.Subscribe()
		}},
	} {
		subject.HandOffs = 20_000
		t.Run(name, func(t *testing.T) { chantest.Run(t, subject) })
	}
}

func TestSizes(t *testing.T) {
	for _, size := range []int{-1, 0, 1, math.MaxInt} {
		if q, err := NewMPMC[int](size); q != nil || !errors.Is(err, ErrSize) {
			t.Errorf("NewMPMC(%d): %v, want ErrSize", size, err)
		}
		if b, err := NewBroadcast[int](size); b != nil || !errors.Is(err, ErrSize) {
			t.Errorf("NewBroadcast(%d): %v, want ErrSize", size, err)
		}
	}
	if _, err := NewMPMC[[1 << 20]byte](1 << 20); !errors.Is(err, ErrSize) {
		t.Errorf("a terabyte of slots: %v, want ErrSize", err)
	}
	q, b := must(NewMPMC[struct{}](5)), must(NewBroadcast[struct{}](5))
	b.Subscribe()
	for range 9 {
		q.TrySend(struct{}{})
		b.TrySend(struct{}{})
	}
	if q.Len() != 8 || b.Len() != 8 {
		t.Errorf("queues of size 5 hold %d and %d items, want 8", q.Len(), b.Len())
	}
}

func TestZeroValuesPanic(t *testing.T) {
	ctx := context.Background()
	for name, misuse := range map[string]func(){
		"MPMC.Send":           func() { new(MPMC[int]).Send(ctx, 1) },
		"MPMC.Recv":           func() { new(MPMC[int]).Recv(ctx) },
		"MPMC.Readable":       func() { new(MPMC[int]).Readable() },
		"MPMC.Writable":       func() { new(MPMC[int]).Writable() },
		"MPSC.Readable":       func() { new(MPSC[int]).Readable() },
		"SPMC.Readable":       func() { new(SPMC[int]).Readable() },
		"Broadcast.Writable":  func() { new(Broadcast[int]).Writable() },
		"Subscriber.Readable": func() { new(Subscriber[int]).Readable() },
		"MPSC.Send":           func() { new(MPSC[int]).Send(ctx, 1) },
		"MPSC.Close":          func() { new(MPSC[int]).Close() },
		"SPMC.Recv":           func() { new(SPMC[int]).Recv(ctx) },
		"SPMC.Len":            func() { new(SPMC[int]).Len() },
		"Broadcast.Send":      func() { new(Broadcast[int]).Send(ctx, 1) },
		"Broadcast.Subscribe": func() { new(Broadcast[int]).Subscribe() },
		"Subscriber.Recv":     func() { new(Subscriber[int]).Recv(ctx) },
		"Subscriber.Close":    func() { new(Subscriber[int]).Close() },
	} {
		t.Run(name, func(t *testing.T) { testkit.Panics(t, "queue: queue was not made by its constructor", misuse) })
	}
}
