package chantest

import (
	"cmp"
	"context"
	"math/rand/v2"
	"testing"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/testing/testkit"
)

// A Link carries bytes one at a time. Put and Take wait.
type Link struct {
	Put   func(byte) error
	Take  func() (byte, error)
	Close func() error
}

// Rally passes bytes back and forth over two links that each start with backlog
// bytes in them. Neither player can go on without the other, so no later call makes
// up for a lost wake-up. Over empty links the takers wait, over full ones the putters.
func Rally(t *testing.T, handOffs, backlog int, there, back Link) {
	t.Helper()
	closeBoth := func() {
		there.Close()
		back.Close()
	}
	defer closeBoth()
	put := func(l Link, i int) bool {
		err := l.Put(byte(i))
		if err != nil {
			t.Errorf("putting byte %d: %v", i, err)
		}
		return err == nil
	}
	take := func(l Link, i int) bool {
		got, err := l.Take()
		if got != byte(i) || err != nil {
			t.Errorf("taking byte %d: got %d, %v; want %d", i, got, err, byte(i))
			return false
		}
		return true
	}
	play := func(seed uint64, stroke func(i int) bool) func() {
		return func() {
			random := rand.New(rand.NewPCG(seed, 0))
			for i := range handOffs / 2 {
				if pause(random); !stroke(i) {
					closeBoth()
					return
				}
			}
		}
	}
	testkit.Run(t, func() {
		for i := range backlog {
			put(there, i)
			put(back, i)
		}
	})
	testkit.Run(t,
		play(1, func(i int) bool { return put(there, backlog+i) && take(back, i) }),
		play(2, func(i int) bool { return take(there, i) && put(back, backlog+i) }))
}

// pause now and then takes up to twice as long as a waiter spins, so that a step
// lands on each instant of the other side's going to sleep.
func pause(random *rand.Rand) {
	const longest = 256
	if random.IntN(16) == 0 {
		for range random.IntN(longest) {
			arch.CPURelax()
		}
	}
}

func (s Subject) losesNoWakeUp(t *testing.T) {
	link := func() Link {
		q, ctx := s.queue(smallest), context.Background()
		return Link{
			Put: func(b byte) error { return q.Send(ctx, Item{seq: int(b)}) },
			Take: func() (byte, error) {
				it, err := q.Recv(ctx)
				return byte(it.seq), err
			},
			Close: q.Close,
		}
	}
	handOffs := testkit.Scale(cmp.Or(s.HandOffs, 100_000)) / 2
	Rally(t, handOffs, 0, link(), link())
	if !s.Unbounded {
		Rally(t, handOffs, smallest, link(), link())
	}
}
