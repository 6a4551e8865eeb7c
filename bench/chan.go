package main

import (
	"context"
	"errors"
	"time"

	"github.com/kernsync/kernsync/kfifo"
)

const kfifoChan = "kfifo.Chan"

// Our contenders pass the trial's context, which can be cancelled, as a real one can.
// The channels use plain sends and receives, which is their best case.
func chanRows() []row {
	crowded := []goal{floor.atLeast(1, rate, channel), noAllocation, aim.atLeast(4, rate, channel)}
	return []row{
		{
			name:  "kfifo/chan",
			work:  "an int by Send and Recv, at capacity 1,024",
			ours:  []contender{chanPairs(1)},
			peers: []contender{channelPairs(1)},
			goals: []goal{floor.atLeast(4, rate, channel), noAllocation, aim.atLeast(10, rate, channel)},
		},
		{
			name:  "kfifo/chan-batch",
			work:  "an int by SendBatch and RecvBatch, 64 at a time (a channel has only one at a time)",
			ours:  []contender{{kfifoChan, chanBatchStream}},
			peers: []contender{channelPairs(1)},
			goals: []goal{floor.atLeast(15, rate, channel), noAllocation, aim.atLeast(40, rate, channel)},
		},
		{
			name:  "kfifo/chan-round-trip",
			work:  "an int there and back, through two queues",
			ours:  []contender{{kfifoChan, func(t *trial) error { return chanRoundTrips(context.Background(), t) }}},
			peers: []contender{{channel, channelRoundTrips}},
			goals: roundTripGoals,
		},
		{
			name:  "kfifo/chan-round-trip-ctx",
			work:  "the same under a context that can be cancelled, for which a channel needs a select",
			ours:  []contender{{kfifoChan, func(t *trial) error { return chanRoundTrips(t.ctx, t) }}},
			peers: []contender{{channel, selectRoundTrips}},
			goals: roundTripGoals,
		},
		{
			name:  "kfifo/chan-one-proc",
			work:  "an int by Send and Recv, on one processor",
			procs: 1,
			ours:  []contender{chanPairs(1)},
			peers: []contender{channelPairs(1)},
			goals: crowded,
		},
		{
			name:  "kfifo/chan-64-pairs",
			work:  "an int by Send and Recv, in one of 64 pairs with a queue each",
			ours:  []contender{chanPairs(64)},
			peers: []contender{channelPairs(64)},
			goals: crowded,
		},
		{
			name:  "kfifo/chan-idle",
			work:  "an int every millisecond; the CPU time includes the sender's sleeping",
			ours:  []contender{{kfifoChan, chanTrickle}},
			peers: []contender{{channel, channelTrickle}},
			goals: []goal{floor.atMost(2, cpuPerOp, channel), aim.atMost(1, cpuPerOp, channel)},
		},
	}
}

// A pair is the two ends of a stream that has a queue to itself.
type pair struct {
	produce producer
	consume consumer
}

// runPairs checks each stream on its own, and so its order too.
func runPairs(t *trial, pairs ...pair) (err error) {
	sent, received := make([]int, len(pairs)), make([]receipt, len(pairs))
	var workers []worker
	for i, p := range pairs {
		workers = append(workers,
			func() int { sent[i] = p.produce(); return 0 },
			func() int { received[i] = p.consume(); return received[i].count })
	}
	t.run(workers...)
	for i := range pairs {
		err = errors.Join(err, checkStreams(sent[i:i+1], received[i:i+1]))
	}
	return err
}

func newChan(size int) *kfifo.Chan[int] { return must(kfifo.NewChan[int](size)) }

//go:noinline
func chanConsumer(t *trial, c *kfifo.Chan[int]) consumer {
	return func() (got receipt) {
		for ctx := t.ctx; ; {
			item, err := c.Recv(ctx)
			if err != nil {
				return got
			}
			got = got.with(item)
		}
	}
}

//go:noinline
func channelConsumer(ch chan int) consumer {
	return func() (got receipt) {
		for item := range ch {
			got = got.with(item)
		}
		return got
	}
}

//go:noinline
func chanPairs(n int) contender {
	return contender{kfifoChan, func(t *trial) error {
		pairs := make([]pair, n)
		for i := range pairs {
			c, ctx := newChan(t.ringSize), t.ctx
			pairs[i] = pair{func() (sent int) {
				defer c.Close()
				for t.wants(sent) && c.Send(ctx, sent+1) == nil {
					sent++
				}
				return sent
			}, chanConsumer(t, c)}
		}
		return runPairs(t, pairs...)
	}}
}

//go:noinline
func channelPairs(n int) contender {
	return contender{channel, func(t *trial) error {
		pairs := make([]pair, n)
		for i := range pairs {
			ch := make(chan int, t.ringSize)
			pairs[i] = pair{func() (sent int) {
				defer close(ch)
				for t.wants(sent) {
					sent++
					ch <- sent
				}
				return sent
			}, channelConsumer(ch)}
		}
		return runPairs(t, pairs...)
	}}
}

func chanBatchStream(t *trial) error {
	c, ctx := newChan(t.ringSize), t.ctx
	outgoing, incoming := isolated[[batchSize]int](), isolated[[batchSize]int]()
	produce := func() (sent int) {
		defer c.Close()
		for t.wants(sent) {
			for i := range outgoing {
				sent++
				outgoing[i] = sent
			}
			if _, err := c.SendBatch(ctx, outgoing[:]); err != nil {
				break
			}
		}
		return sent
	}
	consume := func() (got receipt) {
		for {
			n, err := c.RecvBatch(ctx, incoming[:])
			if err != nil {
				return got
			}
			for _, item := range incoming[:n] {
				got = got.with(item)
			}
		}
	}
	return runPairs(t, pair{produce, consume})
}

var roundTripGoals = []goal{floor.atMost(1.5, timePerOp, channel, roundTrip), noAllocation, aim.atMost(1, timePerOp, channel)}

func chanRoundTrips(ctx context.Context, t *trial) error {
	there, back := newChan(t.ringSize), newChan(t.ringSize)
	var echoes receipt
	serve := func() (sent int) {
		defer there.Close()
		var got receipt
		for t.wants(sent) {
			sent++
			there.Send(ctx, sent)
			echo, _ := back.Recv(ctx) // a failure shows in the receipt
			got = got.with(echo)
		}
		echoes = got
		return sent
	}
	answer := func() int {
		for item, err := there.Recv(ctx); err == nil; item, err = there.Recv(ctx) {
			back.Send(ctx, item)
		}
		return 0
	}
	sent := t.run(serve, answer)
	return checkStreams(sent[:1], []receipt{echoes})
}

// selectRoundTrips selects only to receive, since no send ever has to wait.
func selectRoundTrips(t *trial) error {
	there, back, done := make(chan int, t.ringSize), make(chan int, t.ringSize), t.ctx.Done()
	receive := func(from chan int) (item int, ok bool) {
		select {
		case item, ok = <-from:
		case <-done:
		}
		return item, ok
	}
	var echoes receipt
	serve := func() (sent int) {
		defer close(there)
		for t.wants(sent) {
			sent++
			there <- sent
			echo, _ := receive(back)
			echoes = echoes.with(echo)
		}
		return sent
	}
	answer := func() int {
		for item, ok := receive(there); ok; item, ok = receive(there) {
			back <- item
		}
		return 0
	}
	sent := t.run(serve, answer)
	return checkStreams(sent[:1], []receipt{echoes})
}

func channelRoundTrips(t *trial) error {
	there, back := make(chan int, t.ringSize), make(chan int, t.ringSize)
	var echoes receipt
	serve := func() (sent int) {
		defer close(there)
		var got receipt
		for t.wants(sent) {
			sent++
			there <- sent
			got = got.with(<-back)
		}
		echoes = got
		return sent
	}
	answer := func() int {
		for item := range there {
			back <- item
		}
		return 0
	}
	sent := t.run(serve, answer)
	return checkStreams(sent[:1], []receipt{echoes})
}

func chanTrickle(t *trial) error {
	c := newChan(t.ringSize)
	return runTrickle(t, func(item int) { c.Send(t.ctx, item) }, func() { c.Close() }, chanConsumer(t, c))
}

func channelTrickle(t *trial) error {
	ch := make(chan int, t.ringSize)
	return runTrickle(t, func(item int) { ch <- item }, func() { close(ch) }, channelConsumer(ch))
}

// runTrickle can share its loop, since a call is nothing beside a sleep.
func runTrickle(t *trial, send func(int), finish func(), consume consumer) error {
	produce := func() (sent int) {
		defer finish()
		for t.wants(sent) {
			sent++
			send(sent)
			time.Sleep(time.Millisecond)
		}
		return sent
	}
	return runPairs(t, pair{produce, consume})
}
