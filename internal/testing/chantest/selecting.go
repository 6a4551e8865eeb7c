package chantest

import (
	"cmp"
	"context"
	"math/rand/v2"
	"testing"
	"testing/synctest"
	"time"

	"github.com/kernsync/kernsync/internal/errs"
	"github.com/kernsync/kernsync/internal/park"
	"github.com/kernsync/kernsync/internal/testing/testkit"
)

// A side is the receivers of an empty queue or the senders of a full one, as a select sees them.
type side struct {
	stuck     func(*testing.T) queue
	ask       func(queue) <-chan struct{}
	own, peer []call // the first of each blocks
	many      bool
}

func (s Subject) selects(t *testing.T) {
	empty := func(t *testing.T) queue { return s.open(t, smallest) }
	t.Run("Readable", side{empty, queue.Readable, receives, sends, s.ManyReceivers}.run)
	if !s.Unbounded {
		t.Run("Writable", side{s.full, queue.Writable, sends, receives, s.ManySenders}.run)
	}
	t.Run("LosesNoWakeUp", s.selectLosesNoWakeUp)
	t.Run("BesideATicker", func(t *testing.T) { InBubble(t, s.selectsBesideATicker) })
}

func (s side) run(t *testing.T) {
	t.Run("MissesNoStep", s.missesNoStep)
	t.Run("MissesNoClose", s.missesNoClose)
	t.Run("AbandonedSwallowsNothing", func(t *testing.T) { InBubble(t, s.abandonedSwallowsNothing) })
	t.Run("AbandonedPilesNothingUp", s.abandonedPilesNothingUp)
	t.Run("ReadyDoesNotAllocate", s.readyDoesNotAllocate)
	t.Run("AskingWakesNobody", s.askingWakesNobody)
	t.Run("AskedInABubbleItWasNotMadeIn", s.askedInAStrangeBubble)
}

// longSpell is more steps than any queue takes to stop looking for those who wait.
const longSpell = 5000

// afterTraffic returns a queue that is stuck again after so many steps of each side.
func (s side) afterTraffic(t *testing.T, steps int) queue {
	q := s.stuck(t)
	for range steps {
		repeat(t, q, s.peer[0], 1)
		repeat(t, q, s.own[0], 1)
	}
	return q
}

// unready asks, and ends the test if the channel is ready. That is allowed, but at rest it makes a select spin.
func (s side) unready(t *testing.T, q queue) <-chan struct{} {
	t.Helper()
	ch := s.ask(q)
	if park.IsDone(ch) {
		t.Fatal("ready with nothing to do")
	}
	return ch
}

func (s side) missesNoStep(t *testing.T) {
	for _, traffic := range []int{0, 1, busySpell, longSpell} {
		for _, peer := range s.peer {
			q := s.afterTraffic(t, traffic)
			for _, own := range s.own {
				before := s.unready(t, q)
				repeat(t, q, peer, 1)
				if !park.IsDone(before) || !park.IsDone(s.ask(q)) {
					t.Fatalf("missed %s after %d steps", peer.name, traffic)
				}
				repeat(t, q, own, 1)
			}
		}
	}
}

func (s side) missesNoClose(t *testing.T) {
	for _, traffic := range []int{0, longSpell} {
		q := s.afterTraffic(t, traffic)
		before := s.unready(t, q)
		q.Close()
		if !park.IsDone(before) {
			t.Fatalf("missed Close after %d steps", traffic)
		}
		for range 2 {
			if !park.IsDone(s.ask(q)) {
				t.Fatal("not ready though closed")
			}
			if err := s.own[0].do(t.Context(), q, new(Item)); err != errs.ErrClosed {
				t.Fatalf("%s: %v, want ErrClosed", s.own[0].name, err)
			}
		}
	}
}

// Nor does the call that comes between spoil the channel for one who returns to it.
func (s side) abandonedSwallowsNothing(t *testing.T) {
	for _, own := range s.own {
		if !own.waits {
			continue
		}
		q := s.stuck(t)
		abandoned := s.unready(t, q)
		waiters := block(t.Context(), t, q, own, crowd(s.many))
		repeat(t, q, s.peer[0], len(waiters))
		allReturn(t, waiters, nil)
		if repeat(t, q, s.peer[0], 1); !park.IsDone(abandoned) {
			t.Errorf("a channel from before %s missed a step after it", own.name)
		}
	}
}

func (s side) abandonedPilesNothingUp(t *testing.T) {
	q := s.stuck(t)
	first := s.unready(t, q)
	testkit.NoAllocs(t, func() {
		if s.ask(q) != first {
			t.Error("asking again made another channel")
		}
	})
}

func (s side) readyDoesNotAllocate(t *testing.T) {
	q := s.stuck(t)
	repeat(t, q, s.peer[0], 1)
	testkit.NoAllocs(t, func() { <-s.ask(q) })
	q.Close()
	testkit.NoAllocs(t, func() { <-s.ask(q) })
}

// If asking or trying in vain woke another selector, two would keep each other busy for ever.
func (s side) askingWakesNobody(t *testing.T) {
	q := s.afterTraffic(t, busySpell)
	first := s.unready(t, q)
	for _, own := range s.own {
		own.do(cancelled(), q, new(Item))
		if s.unready(t, q); park.IsDone(first) {
			t.Fatalf("woken by %s and another's asking", own.name)
		}
	}
}

// Closing a bubble's channel from outside would be fatal.
func (s side) askedInAStrangeBubble(t *testing.T) {
	q := s.stuck(t)
	var ch <-chan struct{}
	InBubble(t, func(*testing.T) { ch = s.ask(q) })
	if repeat(t, q, s.peer[0], 1); !park.IsDone(ch) {
		t.Error("missed a step from outside the bubble")
	}
}

// Each call either selects or blocks, at random.
func (s Subject) selectLosesNoWakeUp(t *testing.T) {
	either := func(seed uint64, calls ...call) func() call {
		random := rand.New(rand.NewPCG(seed, 0))
		return func() call { return calls[random.IntN(len(calls))] }
	}
	link := func() Link {
		q, ctx := s.queue(smallest), context.Background()
		send, receive := either(1, selectSend, selectSend, sends[0]), either(2, selectRecv, selectRecv, receives[0])
		return Link{
			Put: func(b byte) error { return send().do(ctx, q, &Item{seq: int(b)}) },
			Take: func() (byte, error) {
				var it Item
				err := receive().do(ctx, q, &it)
				return byte(it.seq), err
			},
			Close: q.Close,
		}
	}
	handOffs := testkit.Scale(cmp.Or(s.HandOffs, 100_000)) / 8
	Rally(t, handOffs, 0, link(), link())
	if !s.Unbounded {
		Rally(t, handOffs, smallest, link(), link())
	}
}

// The bubble's clock moves only while the select is durably blocked.
func (s Subject) selectsBesideATicker(t *testing.T) {
	q, ticker := s.open(t, smallest), time.NewTicker(time.Second)
	defer ticker.Stop()
	go func() {
		time.Sleep(2500 * time.Millisecond)
		q.TrySend(Item{})
		time.Sleep(time.Second)
		q.Close()
	}()
	events := ""
	for err := error(nil); err != errs.ErrClosed; {
		select {
		case <-q.Readable():
			if _, err = q.TryRecv(); err == nil {
				events += "item "
			}
		case <-ticker.C:
			events += "tick "
		}
	}
	synctest.Wait()
	if want := "tick tick item tick "; events != want {
		t.Errorf("saw %q, want %q", events, want)
	}
}

func (s Subject) capIsWhatFits(t *testing.T) {
	for size, want := range map[int]int{2: 2, 3: 4, 8: 8, 1000: 1024} {
		q := s.open(t, size)
		fits, _ := q.SendBatch(cancelled(), make([]Item, 2*want))
		if got := q.Sender.(bounded).Cap(); got != want || fits != want {
			t.Errorf("size %d: Cap = %d and %d items fit, want %d", size, got, fits, want)
		}
	}
}
