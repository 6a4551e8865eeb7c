package chantest

import (
	"context"
	"errors"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"testing"

	"github.com/kernsync/kernsync/internal/errs"
	"github.com/kernsync/kernsync/internal/testing/testkit"
)

func (s Subject) closeRacesBothSides(t *testing.T) {
	for round := range testkit.Scale(2000) {
		q := s.queue(smallest << (round % 6))
		s.race(context.Background(), t, q, round, errs.ErrClosed, func() { q.Close() })
	}
}

func (s Subject) cancelRacesBothSides(t *testing.T) {
	for round := range testkit.Scale(1000) {
		ctx, cancel := context.WithCancel(t.Context())
		s.race(ctx, t, s.queue(smallest<<(round%6)), round, context.Canceled, cancel)
	}
}

// race has a bystander call end in the midst of traffic. Every call must then fail
// with ending, and just the items reported as sent must arrive.
func (s Subject) race(ctx context.Context, t *testing.T, q queue, round int, ending error, end func()) {
	defer q.Close()
	random := func(role int) *rand.Rand { return rand.New(rand.NewPCG(uint64(round), uint64(role))) }
	check := func(role string, err error) {
		if !errors.Is(err, ending) {
			t.Errorf("a %s ended with %v, want %v", role, err, ending)
		}
	}
	underWay := make(chan struct{})
	signal := sync.OnceFunc(func() { close(underWay) })
	roles := []func(){func() {
		<-underWay
		pause(random(0))
		end()
	}}
	sent, received := make([]int, s.senders()), make([][]Item, s.receivers())
	for from := range sent {
		roles = append(roles, func() {
			defer signal()
			random := random(1 + from)
			var err error
			for signalAt := random.IntN(100); err == nil; {
				if sent[from] >= signalAt {
					signal()
				}
				if sent[from] >= signalAt+200 {
					runtime.Gosched() // the bystander has no core of its own
				}
				var n int
				n, err = sendSome(ctx, q, random, numbered(from, sent[from], 1+random.IntN(5)))
				sent[from] += n
			}
			check("sender", err)
		})
	}
	for i := range received {
		roles = append(roles, func() {
			random := random(-1 - i)
			var err error
			for err == nil {
				received[i], err = receiveSome(ctx, q, random, received[i])
			}
			check("receiver", err)
		})
	}
	testkit.Run(t, roles...)
	if ending != errs.ErrClosed {
		q.Close()
		testkit.Run(t, func() { received[0] = slices.AppendSeq(received[0], q.All(context.Background())) })
	}
	if _, err := q.TryRecv(); !errors.Is(err, errs.ErrClosed) || q.Len() != 0 {
		t.Errorf("afterwards TryRecv gives %v and Len %d, want ErrClosed and 0", err, q.Len())
	}
	if checkDelivery(t, sent, received); t.Failed() {
		t.Fatalf("in round %d", round)
	}
}

func sendSome(ctx context.Context, q queue, random *rand.Rand, items []Item) (n int, err error) {
	switch random.IntN(3) {
	case 0:
		return q.SendBatch(ctx, items)
	case 1:
		err = q.Send(ctx, items[0])
	default:
		if err = q.TrySend(items[0]); errors.Is(err, errs.ErrFull) {
			return 0, nil
		}
	}
	if err != nil {
		return 0, err
	}
	return 1, ctx.Err() // a sender that never waits would not notice
}

func receiveSome(ctx context.Context, q queue, random *rand.Rand, received []Item) (_ []Item, err error) {
	var it Item
	switch random.IntN(3) {
	case 0:
		dst := make([]Item, 1+random.IntN(5))
		n, err := q.RecvBatch(ctx, dst)
		return append(received, dst[:n]...), err
	case 1:
		it, err = q.Recv(ctx)
	default:
		if it, err = q.TryRecv(); errors.Is(err, errs.ErrEmpty) {
			return received, nil
		}
	}
	if err != nil {
		return received, err
	}
	return append(received, it), nil
}

// checkDelivery checks that each sender's items arrived once each, and in order at
// every receiver.
func checkDelivery(t *testing.T, sent []int, received [][]Item) {
	t.Helper()
	bySeq := func(a, b Item) int { return a.seq - b.seq }
	for from, n := range sent {
		var all []Item
		for _, items := range received {
			items = slices.DeleteFunc(slices.Clone(items), func(it Item) bool { return it.from != from })
			if !slices.IsSortedFunc(items, bySeq) {
				t.Errorf("sender %d's items arrived out of order: %v", from, items)
			}
			all = append(all, items...)
		}
		if slices.SortFunc(all, bySeq); !slices.Equal(all, numbered(from, 0, n)) {
			t.Errorf("sender %d sent %d items, but %d arrived, ending in %v", from, n, len(all), all[max(len(all)-5, 0):])
		}
	}
}
