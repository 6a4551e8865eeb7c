package chantest

import (
	"context"
	"slices"
	"testing"
	"time"

	"github.com/kernsync/kernsync/internal/errs"
	"github.com/kernsync/kernsync/internal/testing/testkit"
)

const smallest = 2

// eachWaiting runs f in a bubble for each of the calls that can wait.
func eachWaiting(t *testing.T, calls []call, f func(*testing.T, call)) {
	for _, c := range calls {
		if c.waits {
			t.Run(c.name, func(t *testing.T) { InBubble(t, func(t *testing.T) { f(t, c) }) })
		}
	}
}

// block leaves n goroutines waiting in c.
func block(ctx context.Context, t *testing.T, q queue, c call, n int) []*Pending {
	t.Helper()
	waiters := make([]*Pending, n)
	for i := range waiters {
		waiters[i] = Blocked(t, func() error { return c.do(ctx, q, new(Item)) })
	}
	return waiters
}

func allReturn(t *testing.T, waiters []*Pending, want error) {
	t.Helper()
	for _, w := range waiters {
		w.Returns(t, want)
	}
}

func repeat(t *testing.T, q queue, c call, n int) {
	t.Helper()
	for range n {
		if err := c.do(t.Context(), q, new(Item)); err != nil {
			t.Fatalf("%s: %v", c.name, err)
		}
	}
}

func (s Subject) full(t *testing.T) queue {
	t.Helper()
	q := s.open(t, smallest)
	if _, err := q.SendBatch(cancelled(), numbered(0, 1, smallest)); err != nil {
		t.Fatalf("filling the queue: %v", err)
	}
	return q
}

// closeAndExpect checks that just the wanted items are left.
func closeAndExpect(t *testing.T, q queue, want []Item) {
	t.Helper()
	q.Close()
	if got := slices.Collect(q.All(t.Context())); !slices.Equal(got, want) {
		t.Errorf("received %v, want %v", got, want)
	}
}

// busySpell is enough traffic for a queue to stop expecting sleepers.
const busySpell = 200

func (s Subject) everySendWakesEveryReceive(t *testing.T) {
	eachWaiting(t, receives, func(t *testing.T, receive call) {
		for _, send := range sends {
			q := s.open(t, smallest)
			for _, traffic := range []int{0, busySpell} {
				for range traffic {
					repeat(t, q, send, 1)
					repeat(t, q, receive, 1)
				}
				waiters := block(t.Context(), t, q, receive, min(s.receivers(), smallest))
				repeat(t, q, send, len(waiters))
				allReturn(t, waiters, nil)
			}
		}
	})
}

func (s Subject) everyReceiveWakesEverySend(t *testing.T) {
	eachWaiting(t, sends, func(t *testing.T, send call) {
		for _, receive := range receives {
			q := s.full(t)
			for _, traffic := range []int{0, busySpell} {
				for range traffic {
					repeat(t, q, receive, 1)
					repeat(t, q, send, 1)
				}
				waiters := block(t.Context(), t, q, send, min(s.senders(), smallest))
				repeat(t, q, receive, len(waiters))
				allReturn(t, waiters, nil)
			}
		}
	})
}

func (s Subject) closeEndsReceives(t *testing.T) {
	eachWaiting(t, receives, func(t *testing.T, receive call) {
		q := s.open(t, smallest)
		waiters := block(t.Context(), t, q, receive, s.receivers())
		q.Close()
		allReturn(t, waiters, errs.ErrClosed)
	})
}

func (s Subject) closeEndsSends(t *testing.T) {
	eachWaiting(t, sends, func(t *testing.T, send call) {
		q := s.full(t)
		waiters := block(t.Context(), t, q, send, s.senders())
		q.Close()
		allReturn(t, waiters, errs.ErrClosed)
		closeAndExpect(t, q, numbered(0, 1, smallest))
	})
}

// timeOut checks that n callers of c wait until their context ends, and no longer.
func timeOut(t *testing.T, q queue, c call, n int) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), time.Hour)
	defer cancel()
	waiters := block(ctx, t, q, c, n)
	time.Sleep(time.Hour - 1)
	for _, w := range waiters {
		w.Waits(t)
	}
	time.Sleep(time.Nanosecond)
	allReturn(t, waiters, context.DeadlineExceeded)
	if c.do(testkit.DoneWithoutErr(), q, new(Item)) == nil {
		t.Fatalf("%s succeeded under a context that is done without an error", c.name)
	}
}

func (s Subject) cancelEndsReceives(t *testing.T) {
	eachWaiting(t, receives, func(t *testing.T, receive call) {
		q := s.open(t, smallest)
		timeOut(t, q, receive, s.receivers())
		// Those who left must not use up the next waiter's wake-up.
		next := block(t.Context(), t, q, receive, 1)
		repeat(t, q, sends[0], 1)
		allReturn(t, next, nil)
		closeAndExpect(t, q, nil)
	})
}

func (s Subject) cancelEndsSends(t *testing.T) {
	eachWaiting(t, sends, func(t *testing.T, send call) {
		q := s.full(t)
		timeOut(t, q, send, s.senders())
		next := block(t.Context(), t, q, send, 1)
		repeat(t, q, receives[0], 1)
		allReturn(t, next, nil)
		closeAndExpect(t, q, []Item{{seq: smallest}, {}})
	})
}

func (s Subject) sendBatchWaitsForAll(t *testing.T) {
	InBubble(t, func(t *testing.T) {
		const length = 5 * smallest
		for _, ending := range []error{nil, errs.ErrClosed, context.Canceled} {
			q := s.open(t, smallest)
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			var sent int
			batch := Blocked(t, func() (err error) {
				sent, err = q.SendBatch(ctx, numbered(0, 0, length))
				return err
			})
			const taken = length - smallest - 1
			repeat(t, q, receives[0], taken)
			batch.Waits(t)
			want, left := length-1, numbered(0, taken, smallest)
			switch ending {
			case errs.ErrClosed:
				q.Close()
			case context.Canceled:
				cancel()
			default:
				repeat(t, q, receives[0], 1)
				want, left = length, numbered(0, taken+1, smallest)
			}
			if batch.Returns(t, ending); sent != want {
				t.Errorf("SendBatch = %d, %v; want %d", sent, ending, want)
			}
			closeAndExpect(t, q, left)
		}
	})
}

func (s Subject) allStopsThoughItemsKeepComing(t *testing.T) {
	InBubble(t, func(t *testing.T) {
		const last = 3
		q := s.open(t, 8)
		q.SendBatch(t.Context(), numbered(0, 0, 8))
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		for it := range q.All(ctx) {
			if it.seq == last {
				cancel()
			} else if it.seq > last {
				t.Fatalf("All gave item %d after its context had ended", it.seq)
			}
		}
		closeAndExpect(t, q, numbered(0, last+1, 8-last-1))
	})
}

func (s Subject) waitersUseNoCPU(t *testing.T) {
	var waiters []testkit.Task
	ctx, cancel := context.WithCancel(t.Context())
	defer func() {
		cancel()
		testkit.Wait(t, waiters...)
	}()
	start := func(q queue, c call, n int) {
		for range n {
			waiters = append(waiters, testkit.Go(func() { c.do(ctx, q, new(Item)) }))
		}
	}
	for _, receive := range receives {
		if receive.waits {
			start(s.open(t, smallest), receive, s.receivers())
		}
	}
	for _, send := range sends {
		if send.waits && !s.Unbounded {
			start(s.full(t), send, s.senders())
		}
	}
	testkit.Idle(t)
	if slices.ContainsFunc(waiters, testkit.Task.Done) {
		t.Error("a call returned that had to wait")
	}
}
