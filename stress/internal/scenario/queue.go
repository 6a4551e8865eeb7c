package scenario

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/kernsync/kernsync/queue"
	"github.com/kernsync/kernsync/stress/internal/torture"
)

var (
	manyToMany = shape{senders: 3, receivers: 3}
	manyToOne  = shape{senders: 8, receivers: 1, unbounded: true} // enough to fill a segment
	oneToMany  = shape{senders: 1, receivers: 3, unbounded: true}
)

var queueScenarios = []torture.Scenario{{
	Name:   "queue/mpmc-wake",
	Checks: "an MPMC wakes each side for every single item",
	Setup:  channelWakeUps(queue.NewMPMC[item], manyToMany),
}, {
	Name:   "queue/mpmc-close",
	Checks: "an MPMC closed in mid-flow delivers just what was sent",
	Setup:  channelEndings(queue.NewMPMC[item], manyToMany, byClose),
}, {
	Name:   "queue/mpmc-cancel",
	Checks: "cancelled calls on an MPMC lose and repeat nothing",
	Setup:  channelEndings(queue.NewMPMC[item], manyToMany, byCancel),
}, {
	Name:   "queue/mpsc-bursts",
	Checks: "an MPSC delivers each item once and in order as segments come and go",
	Setup:  bursts(newMPSC, manyToOne),
}, {
	Name:   "queue/mpsc-close",
	Checks: "an MPSC closed in mid-flow delivers just what was sent",
	Setup:  channelEndings(newMPSC, manyToOne, byClose),
}, {
	Name:   "queue/spmc-bursts",
	Checks: "an SPMC delivers each item once and in order as it grows and shrinks",
	Setup:  bursts(newSPMC, oneToMany),
}, {
	Name:   "queue/spmc-cancel",
	Checks: "cancelled calls on an SPMC lose and repeat nothing",
	Setup:  channelEndings(newSPMC, oneToMany, byCancel),
}, {
	Name:     "queue/broadcast-wake",
	Checks:   "a Broadcast wakes each side for every single item",
	TwoParty: true,
	Setup:    channelWakeUps(newSoleSubscription, oneToOne),
}, {
	Name:   "queue/broadcast-order",
	Checks: "subscribers get every item in one order, a follower after its leader, while another leaves",
	Setup:  broadcasts(subscribe),
}, {
	Name:   "queue/linked",
	Checks: "a Linked delivers each item once and in order",
	Setup:  pushesAndPops(zero[queue.Linked[item]], checkDelivery),
}, {
	Name:   "queue/stack",
	Checks: "a Stack delivers each item once",
	Setup:  pushesAndPops(zero[queue.Stack[item]], checkDeliveryInAnyOrder),
}}

func newMPSC(int) (*queue.MPSC[item], error) { return queue.NewMPSC[item](), nil }
func newSPMC(int) (*queue.SPMC[item], error) { return queue.NewSPMC[item](), nil }

// senders returns roles that each send a whole source. The last to finish closes the channel.
func senders(w *torture.Worker, c channel, n, itemsEach int) (roles []func(*torture.Worker), sent map[*source]*int) {
	sent = make(map[*source]*int)
	var finished atomic.Int32
	for range n {
		from := newSource(w, itemsEach)
		sent[from] = &itemsEach
		roles = append(roles, func(w *torture.Worker) {
			defer func() {
				if int(finished.Add(1)) == n {
					c.Close()
				}
			}()
			for items := from.items; len(items) > 0; {
				n, err := sendSome(context.Background(), w, c, items[:1+w.Rand.IntN(min(len(items), 64))])
				if err != nil {
					w.Fatalf("a send failed with %v", err)
				}
				items = items[n:]
				w.Dawdle()
			}
		})
	}
	return roles, sent
}

// bursts sends several segments' worth through an unbounded queue, faster than it is received.
func bursts[C channel](newChannel func(size int) (C, error), s shape) torture.Setup {
	const mostItems = 8192
	return func(t *torture.Trial) {
		t.Go(t.Workers()/(s.senders+s.receivers), func(w *torture.Worker) {
			for w.Running() {
				c, received := openChannel(w, newChannel, 0), make([][]item, s.receivers)
				roles, sent := senders(w, c, s.senders, 1+w.Rand.IntN(mostItems/s.senders))
				for i := range received {
					roles = append(roles, func(w *torture.Worker) {
						received[i] = receiveUntil(context.Background(), w, c, queue.ErrClosed)
					})
				}
				w.Together(roles...)
				checkDelivery(w, received)
				w.Did(checkJustThoseSent(w, sent, received))
			}
		})
	}
}

// A subscription is a Broadcast as one subscriber sees it.
type subscription struct {
	*queue.Broadcast[item]
	*queue.Subscriber[item]
}

func (s subscription) Close() error { return s.Broadcast.Close() }

func newSoleSubscription(size int) (subscription, error) {
	b, err := queue.NewBroadcast[item](size)
	if err != nil {
		return subscription{}, err
	}
	return subscription{b, b.Subscribe()}, nil
}

// A subscriber adds a subscription that comes after the given one.
type subscriber func(after subscription) channel

func subscribe(after subscription) channel {
	return subscription{after.Broadcast, after.Subscribe(after.Subscriber)}
}

func broadcasts(follow subscriber) torture.Setup {
	return func(t *torture.Trial) {
		t.Go(t.Workers()/4, func(w *torture.Worker) {
			for w.Running() {
				broadcast(w, openChannel(w, newSoleSubscription, 2<<w.Rand.IntN(7)), follow)
			}
		})
	}
}

func broadcast(w *torture.Worker, leader subscription, follow subscriber) {
	const senderCount, itemsEach = 3, 256
	ctx, follower := context.Background(), follow(leader)
	leaver := subscription{leader.Broadcast, leader.Subscribe()}
	var led, followed, left []item
	var handled atomic.Int32

	roles, sent := senders(w, leader, senderCount, itemsEach)
	w.Together(append(roles, func(w *torture.Worker) {
		for it := range leader.All(ctx) {
			w.Dawdle()
			led = append(led, it)
			handled.Add(1)
		}
	}, func(w *torture.Worker) {
		early := 0 // it must go on receiving, or the senders would hang
		for it, err := follower.Recv(ctx); err == nil; it, err = follower.Recv(ctx) {
			if followed = append(followed, it); len(followed) > int(handled.Load()) {
				early++
			}
		}
		if early > 0 {
			w.Fatalf("a follower got %d items before its leader was done with them", early)
		}
	}, func(w *torture.Worker) {
		left = receiveUntil(ctx, w, leaver, queue.ErrClosed)
	}, func(w *torture.Worker) {
		defer leaver.Subscriber.Close()
		leaveAt := w.Rand.Int32N(senderCount * itemsEach)
		w.Await(func() bool { return handled.Load() >= leaveAt })
	})...)

	checkDelivery(w, [][]item{led})
	total := checkJustThoseSent(w, sent, [][]item{led})
	if !slices.Equal(followed, led) || !slices.Equal(left, led[:min(len(left), total)]) {
		w.Fatalf("subscribers disagree: the leader got %d items, its follower %d and the leaver %d", total, len(followed), len(left))
	}
	w.Did(total)
}

type container interface {
	Push(item)
	Pop() (item, bool)
}

// pushesAndPops has each goroutine pop as many items as it pushes, and never sooner, so no Pop may fail.
func pushesAndPops[C container](newContainer func() C, check func(*torture.Worker, [][]item)) torture.Setup {
	const goroutines, itemsEach = 4, 512
	return func(t *torture.Trial) {
		t.Go(t.Workers()/goroutines, func(w *torture.Worker) {
			for w.Running() {
				c, popped := newContainer(), make([][]item, goroutines)
				var roles []func(*torture.Worker)
				for i := range popped {
					roles = append(roles, func(w *torture.Worker) { popped[i] = pushAndPop(w, c, newSource(w, itemsEach).items) })
				}
				w.Together(roles...)
				if it, ok := c.Pop(); ok {
					w.Fatalf("item %d is left over after as many pops as pushes", it.seq)
				}
				check(w, popped)
				w.Did(goroutines * itemsEach)
			}
		})
	}
}

func pushAndPop(w *torture.Worker, c container, items []item) (popped []item) {
	for batch := range slices.Chunk(items, 1+w.Rand.IntN(8)) {
		for _, it := range batch {
			c.Push(it)
		}
		w.Dawdle()
		for range batch {
			it, ok := c.Pop()
			if !ok {
				w.Fatalf("lost items: Pop found none after fewer pops than pushes")
			}
			popped = append(popped, it)
		}
	}
	return popped
}

func checkDeliveryInAnyOrder(w *torture.Worker, receivers [][]item) {
	all := slices.Concat(receivers...)
	slices.SortFunc(all, func(a, b item) int { return a.seq - b.seq })
	checkDelivery(w, [][]item{all})
}
