package main

import (
	"context"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"github.com/kernsync/kernsync/kfifo"
	"github.com/kernsync/kernsync/queue"
)

var (
	queueFamily     = family{"queues", 1.5}
	tinyQueueFamily = family{"capacity 2", 1}
	replyFamily     = family{"request and reply", 1}
	latencyFamily   = family{"latency", 0}
)

// A parcel is allocated afresh for each trip.
type parcel struct {
	number int
	sentAt time.Duration
	_      [4]int
}

// A conduit is any queue of parcels. The grid gives it a context that is never done, as a channel's
// plain send and receive have none.
type conduit interface {
	Send(context.Context, *parcel) error
	Recv(context.Context) (*parcel, error)
	Close() error
}

type channelConduit chan *parcel

func (c channelConduit) Send(_ context.Context, p *parcel) error { c <- p; return nil }
func (c channelConduit) Close() error                            { close(c); return nil }

func (c channelConduit) Recv(context.Context) (*parcel, error) {
	if p, ok := <-c; ok {
		return p, nil
	}
	return nil, queue.ErrClosed
}

type conduitKind struct {
	name string
	make func(capacity int) conduit
}

var (
	channelKind = conduitKind{channel, func(n int) conduit { return make(channelConduit, n) }}
	chanKind    = conduitKind{kfifoChan, func(n int) conduit { return must(kfifo.NewChan[*parcel](n)) }}
	mpmcKind    = conduitKind{"queue.MPMC", func(n int) conduit { return must(queue.NewMPMC[*parcel](n)) }}
	mpscKind    = conduitKind{"queue.MPSC", func(int) conduit { return queue.NewMPSC[*parcel]() }}
	spmcKind    = conduitKind{"queue.SPMC", func(int) conduit { return queue.NewSPMC[*parcel]() }}
)

// must is for constructors that cannot fail at the sizes that rows use.
func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// A pipeline is stages of goroutines, with a queue between each stage and the next.
type pipeline struct {
	name   string
	stages []int // how many goroutines each has
	kinds  []conduitKind
}

var (
	stream    = pipeline{"stream", []int{1, 1}, []conduitKind{chanKind, mpmcKind, mpscKind, spmcKind}}
	pool      = pipeline{"pool", []int{1, 8}, []conduitKind{mpmcKind, spmcKind}}
	fanIn     = pipeline{"fan-in", []int{8, 1}, []conduitKind{mpmcKind, mpscKind}}
	sixStages = pipeline{"stages", []int{1, 1, 1, 1, 1, 1}, []conduitKind{chanKind, mpmcKind}}
)

func queueGrid() (rows []row) {
	for _, p := range []pipeline{stream, pool, fanIn, sixStages} {
		for _, capacity := range []int{2, 16, 128, 1024} {
			rows = append(rows, p.cell(capacity, 200*time.Nanosecond), p.cell(capacity, 2*time.Microsecond))
		}
	}
	return slices.Concat(rows,
		inOtherSettings(stream.cell(128, 200*time.Nanosecond)),
		inOtherSettings(pool.cell(16, 2*time.Microsecond)),
		[]row{replyCell(200 * time.Nanosecond), replyCell(2 * time.Microsecond)},
		inOtherSettings(replyCell(200*time.Nanosecond)),
		[]row{latencyCell(time.Microsecond), latencyCell(5 * time.Microsecond), latencyCell(50 * time.Microsecond)})
}

// among returns the cell with a contender of each kind, and a channel for their peer.
func (r row) among(kinds []conduitKind, measure func(conduitKind) contender) row {
	for _, kind := range kinds {
		r.ours = append(r.ours, measure(kind))
	}
	r.peers = []contender{measure(channelKind)}
	r.goals = append(frugalBeside(channel), r.goals...)
	return r
}

func (p pipeline) cell(capacity int, work time.Duration) row {
	kin, least := queueFamily, 0.95
	if capacity == 2 {
		kin, least = tinyQueueFamily, 0.8
	}
	return row{
		name:   fmt.Sprintf("grid/%s/cap%d/%s", p.name, capacity, inNames(work)),
		work:   fmt.Sprintf("a new object through stages of %v goroutines, at capacity %d, with %v of work in the widest", p.stages, capacity, work),
		family: kin,
		goals:  []goal{floor.atLeast(least, rate, channel)},
	}.among(p.kinds, func(kind conduitKind) contender {
		return inTwoPasses(kind.name, func(t *trial, c *crew) error {
			return p.run(t, c, func() conduit { return kind.make(capacity) }, choreOf(work))
		})
	})
}

// run gives each stage work in proportion to its goroutines, so that all are equally busy.
func (p pipeline) run(t *trial, c *crew, newConduit func() conduit, mostWork chore) error {
	last := len(p.stages) - 1
	sent, received := make([]int, p.stages[0]), make([]receipt, p.stages[last])
	var workers []worker
	var in conduit
	for stage, width := range p.stages {
		s := station{in: in, work: mostWork * chore(width) / chore(slices.Max(p.stages))}
		if stage < last {
			s.out = newConduit()
		}
		in = s.out
		var finished atomic.Int32
		for i := range width {
			h := c.hire()
			workers = append(workers, func() int {
				if stage == last {
					received[i] = s.consume(h)
					return received[i].count
				}
				if stage == 0 {
					sent[i] = s.produce(t, h)
				} else {
					s.consume(h)
				}
				if int(finished.Add(1)) == width {
					s.out.Close()
				}
				return 0
			})
		}
	}
	t.run(workers...)
	if len(received) > 1 {
		received[0].disorder = 0 // it has gaps
	}
	return checkStreams(sent, received)
}

// A station is a goroutine's place in a pipeline. A failed call shows in the receipts.
type station struct {
	in, out conduit // nil at the ends
	work    chore
}

func (s station) produce(t *trial, h *hand) (sent int) {
	for t.wants(sent) {
		sent++
		h.work(s.work)
		s.send(h, &parcel{number: sent})
	}
	return sent
}

func (s station) consume(h *hand) (got receipt) {
	for {
		h.asking()
		p, err := s.in.Recv(context.Background())
		if err != nil {
			return got
		}
		h.granted()
		got = got.with(p.number)
		h.work(s.work)
		if s.out != nil {
			s.send(h, p)
		}
	}
}

func (s station) send(h *hand, p *parcel) {
	h.asking()
	s.out.Send(context.Background(), p)
	h.granted()
}

func replyCell(work time.Duration) row {
	return row{
		name:   "grid/reply/" + inNames(work),
		work:   fmt.Sprintf("a request and its reply over two queues, with %v of work on each side", work),
		family: replyFamily,
		goals:  []goal{floor.atLeast(0.8, rate, channel)},
	}.among(stream.kinds, func(kind conduitKind) contender {
		return inTwoPasses(kind.name, func(t *trial, c *crew) error {
			return runRequests(t, c, station{in: kind.make(16), out: kind.make(16), work: choreOf(work)})
		})
	})
}

func runRequests(t *trial, c *crew, server station) error {
	client, serving := c.hire(), c.hire()
	var replies receipt
	request := func() (sent int) {
		defer server.in.Close()
		var got receipt
		for t.wants(sent) {
			sent++
			client.work(server.work)
			client.asking()
			server.in.Send(context.Background(), &parcel{number: sent})
			if reply, err := server.out.Recv(context.Background()); err == nil {
				got = got.with(reply.number)
			}
			client.granted()
		}
		replies = got
		return sent
	}
	serving.waits = nil // the client's wait is the one that counts
	sent := t.run(request, func() int { server.consume(serving); return 0 })
	return checkStreams(sent[:1], []receipt{replies})
}

func latencyCell(interval time.Duration) row {
	return row{
		name:   "grid/latency/" + inNames(interval),
		work:   fmt.Sprintf("an item after every %v of work; a wait runs from before Send until after Recv", interval),
		family: latencyFamily,
		goals: []goal{
			floor.atMost(1.1, p50Wait, channel), floor.atMost(2, p99Wait, channel),
			aim.atMost(0.5, p50Wait, channel), aim.atMost(0.5, p99Wait, channel),
		},
	}.among(stream.kinds, func(kind conduitKind) contender {
		return contender{kind.name, func(t *trial) error { return runDeliveries(t, kind.make(queueSize), choreOf(interval)) }}
	})
}

func runDeliveries(t *trial, q conduit, interval chore) error {
	c := &crew{timesWaits: true}
	sender, receiver := c.hire(), c.hire()
	defer c.recordWaits(t)
	produce := func() (sent int) {
		defer q.Close()
		for t.wants(sent) {
			sent++
			sender.work(interval)
			q.Send(context.Background(), &parcel{number: sent, sentAt: time.Since(waitEpoch)})
		}
		return sent
	}
	consume := func() (got receipt) {
		for {
			p, err := q.Recv(context.Background())
			if err != nil {
				return got
			}
			receiver.waits.add(time.Since(waitEpoch) - p.sentAt)
			got = got.with(p.number)
		}
	}
	return runPairs(t, pair{produce, consume})
}
