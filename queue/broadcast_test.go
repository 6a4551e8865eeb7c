package queue

import (
	"runtime"
	"slices"
	"testing"
	"weak"

	"pgregory.net/rapid"

	"github.com/kernsync/kernsync/internal/testing/chantest"
	"github.com/kernsync/kernsync/internal/testing/testkit"
)

// A cursor is a subscriber and where it should be in a log whose nth item points to n.
type cursor struct {
	*Subscriber[*int]
	leaders    []*cursor
	next, done int
	left       bool
}

// limit returns the first item that the leaders, or theirs, are not done with.
func (c *cursor) limit(sent int) int {
	for _, leader := range c.leaders {
		if sent = leader.limit(sent); !leader.left {
			sent = min(sent, leader.done)
		}
	}
	return sent
}

func TestBroadcastIsALogWithCursors(t *testing.T) {
	testkit.Run(t, func() { rapid.Check(t, logWithCursors) })
}

func logWithCursors(t *rapid.T) {
	const size = 4
	b, sent := must(NewBroadcast[*int](size)), 0
	var cursors []*cursor
	pick := func(t *rapid.T) *cursor {
		if len(cursors) == 0 {
			t.Skip("no subscriber yet")
		}
		return cursors[rapid.IntRange(0, len(cursors)-1).Draw(t, "subscriber")]
	}
	backlog := func() (n int) {
		for _, c := range cursors {
			if !c.left {
				n = max(n, sent-c.next)
			}
		}
		return n
	}
	t.Repeat(map[string]func(*rapid.T){
		"Subscribe": func(t *rapid.T) {
			c := &cursor{next: sent, done: sent}
			var after []*Subscriber[*int]
			for range rapid.IntRange(0, min(len(cursors), 2)).Draw(t, "leaders") {
				leader := pick(t)
				c.leaders, after = append(c.leaders, leader), append(after, leader.Subscriber)
			}
			c.Subscriber = b.Subscribe(after...)
			cursors = append(cursors, c)
		},
		"Leave": func(t *rapid.T) {
			c := pick(t)
			c.Close()
			c.left = true
		},
		"TrySend": func(t *rapid.T) {
			want, item := ErrFull, new(sent)
			if backlog() < size {
				want = nil
				sent++
			}
			if err := b.TrySend(item); err != want {
				t.Fatalf("got %v, want %v", err, want)
			}
		},
		"TryRecv": func(t *rapid.T) {
			c := pick(t)
			c.done = c.next
			want := ErrEmpty
			if c.left {
				want = ErrClosed
			} else if c.next < c.limit(sent) {
				want = nil
				c.next++
			}
			if got, err := c.TryRecv(); err != want || err == nil && *got != c.done {
				t.Fatalf("got %v, %v; want item %d, %v", got, err, c.done, want)
			}
		},
		"": func(t *rapid.T) {
			held := slices.DeleteFunc(b.held(), func(p *int) bool { return p == nil })
			if b.Len() != backlog() || len(held) != backlog() {
				t.Fatalf("Len = %d and %d items are held, want %d", b.Len(), len(held), backlog())
			}
		},
	})
}

// held returns what is in each slot.
func (b *Broadcast[T]) held() (values []T) {
	for i := range b.slots.array {
		values = append(values, b.slots.array[i].value)
	}
	return values
}

func TestLeavingWakesAllWhoWaitForIt(t *testing.T) {
	chantest.InBubble(t, func(t *testing.T) {
		b, ctx := must(NewBroadcast[int](2)), t.Context()
		recv := func(s *Subscriber[int]) func() error {
			return func() error { _, err := s.RecvBatch(ctx, make([]int, 2)); return err }
		}
		idler := b.Subscribe()
		leaver, follower := b.Subscribe(idler), b.Subscribe(idler)
		b.SendBatch(ctx, []int{1, 2})
		leaving, following := chantest.Blocked(t, recv(leaver)), chantest.Blocked(t, recv(follower))
		sending := chantest.Blocked(t, func() error { return b.Send(ctx, 3) })

		leaver.Close()
		leaving.Returns(t, ErrClosed)
		following.Waits(t)
		sending.Waits(t)

		idler.Close()
		following.Returns(t, nil)
		sending.Returns(t, nil)
	})
}

func TestFollowerDrainsAClosedBroadcastAfterItsLeader(t *testing.T) {
	chantest.InBubble(t, func(t *testing.T) {
		b := must(NewBroadcast[int](2))
		leader := b.Subscribe()
		follower := b.Subscribe(leader)
		b.TrySend(1)
		b.Close()
		following := chantest.Blocked(t, func() error { _, err := follower.Recv(t.Context()); return err })
		leader.TryRecv()
		following.Waits(t)
		leader.TryRecv()
		following.Returns(t, nil)
		for _, s := range []*Subscriber[int]{follower, b.Subscribe()} {
			if _, err := s.TryRecv(); err != ErrClosed {
				t.Errorf("TryRecv: %v, want ErrClosed", err)
			}
		}
	})
}

func TestSubscribeAfterAStrangerPanics(t *testing.T) {
	b := must(NewBroadcast[int](2))
	for _, stranger := range []*Subscriber[int]{nil, {}, must(NewBroadcast[int](2)).Subscribe()} {
		testkit.Panics(t, "queue: Subscribe after a Subscriber that is not this Broadcast's", func() { b.Subscribe(stranger) })
	}
}

// The sweep must go on from where it stopped: one that began again would visit, for each receipt, all who
// had already received the item.
func TestSweepVisitsNoSubscriberTwiceInAPass(t *testing.T) {
	b := must(NewBroadcast[*int](2))
	oldest, middle, newest := b.Subscribe(), b.Subscribe(), b.Subscribe()
	b.TrySend(new(1))
	for _, s := range []*Subscriber[*int]{oldest, middle, newest} {
		s.TryRecv() // so that a new pass begins
	}
	b.TrySend(new(2))
	for _, s := range []*Subscriber[*int]{newest, middle} {
		s.TryRecv()
		if got := b.laggard.ReadOnce(); got != s.older.ReadOnce() {
			t.Fatal("the sweep has not stopped at the next subscriber")
		}
		s.received.WriteOnce(b.freed.ReadOnce()) // a sweep that came back would stop here
	}
	if b.sweep(); b.laggard.ReadOnce() != oldest {
		t.Error("the sweep went back to a subscriber that it had passed")
	}
}

func TestThoseWhoLeftCostTheirFollowersNothing(t *testing.T) {
	b := must(NewBroadcast[int](2))
	root := b.Subscribe()
	last := b.Subscribe(root)
	first := weak.Make(last)
	for range 100 {
		next := b.Subscribe(last)
		last.Close()
		last = next
	}
	if !slices.Equal(last.leaders.load(), []*Subscriber[int]{root}) || !slices.Equal(root.followers.load(), []*Subscriber[int]{last}) {
		t.Errorf("%d leaders and %d followers remain, want one of each", len(last.leaders.load()), len(root.followers.load()))
	}
	testkit.Eventually(t, "the first to leave to be collected", func() bool {
		runtime.GC()
		return first.Value() == nil
	})
	runtime.KeepAlive(last)
}
