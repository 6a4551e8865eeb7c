package rows

import (
	"context"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"github.com/kernsync/kernsync/bench/internal/harness"
	"github.com/kernsync/kernsync/kfifo"
	"github.com/kernsync/kernsync/queue"
)

var (
	queueFamily     = harness.Family{Name: "queues", MeanAim: 1.5}
	tinyQueueFamily = harness.Family{Name: "capacity 2", MeanAim: 1}
	replyFamily     = harness.Family{Name: "request and reply", MeanAim: 1}
	latencyFamily   = harness.Family{Name: "latency", MeanAim: 0}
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

func queueGrid() (rows []harness.Row) {
	for _, p := range []pipeline{stream, pool, fanIn, sixStages} {
		for _, capacity := range []int{2, 16, 128, 1024} {
			rows = append(rows, p.cell(capacity, 200*time.Nanosecond), p.cell(capacity, 2*time.Microsecond))
		}
	}
	return slices.Concat(rows,
		inOtherSettings(stream.cell(128, 200*time.Nanosecond)),
		inOtherSettings(pool.cell(16, 2*time.Microsecond)),
		[]harness.Row{replyCell(200 * time.Nanosecond), replyCell(2 * time.Microsecond)},
		inOtherSettings(replyCell(200*time.Nanosecond)),
		[]harness.Row{latencyCell(time.Microsecond), latencyCell(5 * time.Microsecond), latencyCell(50 * time.Microsecond)})
}

// among returns the cell with a contender of each kind, and a channel for their peer.
func among(r harness.Row, kinds []conduitKind, measure func(conduitKind) harness.Contender) harness.Row {
	for _, kind := range kinds {
		r.Ours = append(r.Ours, measure(kind))
	}
	r.Peers = []harness.Contender{measure(channelKind)}
	r.Goals = append(frugalBeside(channel), r.Goals...)
	return r
}

func (p pipeline) cell(capacity int, work time.Duration) harness.Row {
	kin, least := queueFamily, 0.95
	if capacity == 2 {
		kin, least = tinyQueueFamily, 0.8
	}
	cell := harness.Row{
		Name:   fmt.Sprintf("grid/%s/cap%d/%s", p.name, capacity, inNames(work)),
		Work:   fmt.Sprintf("a new object through stages of %v goroutines, at capacity %d, with %v of work in the widest", p.stages, capacity, work),
		Family: kin,
		Goals:  []harness.Goal{harness.Floor.AtLeast(least, harness.Rate, channel)},
	}
	return among(cell, p.kinds, func(kind conduitKind) harness.Contender {
		return inTwoPasses(kind.name, func(t *harness.Trial, c *crew) error {
			return p.run(t, c, func() conduit { return kind.make(capacity) }, harness.ChoreOf(work))
		})
	})
}

// run gives each stage work in proportion to its goroutines, so that all are equally busy.
func (p pipeline) run(t *harness.Trial, c *crew, newConduit func() conduit, mostWork harness.Chore) error {
	last := len(p.stages) - 1
	sent, received := make([]int, p.stages[0]), make([]receipt, p.stages[last])
	var workers []harness.Worker
	var in conduit
	for stage, width := range p.stages {
		s := station{in: in, work: mostWork * harness.Chore(width) / harness.Chore(slices.Max(p.stages))}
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
	t.Run(workers...)
	if len(received) > 1 {
		received[0].disorder = 0 // it has gaps
	}
	return checkStreams(sent, received)
}

// A station is a goroutine's place in a pipeline. A failed call shows in the receipts.
type station struct {
	in, out conduit // nil at the ends
	work    harness.Chore
}

func (s station) produce(t *harness.Trial, h *hand) (sent int) {
	for t.Wants(sent) {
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

func replyCell(work time.Duration) harness.Row {
	cell := harness.Row{
		Name:   "grid/reply/" + inNames(work),
		Work:   fmt.Sprintf("a request and its reply over two queues, with %v of work on each side", work),
		Family: replyFamily,
		Goals:  []harness.Goal{harness.Floor.AtLeast(0.8, harness.Rate, channel)},
	}
	return among(cell, stream.kinds, func(kind conduitKind) harness.Contender {
		return inTwoPasses(kind.name, func(t *harness.Trial, c *crew) error {
			return runRequests(t, c, station{in: kind.make(16), out: kind.make(16), work: harness.ChoreOf(work)})
		})
	})
}

func runRequests(t *harness.Trial, c *crew, server station) error {
	client, serving := c.hire(), c.hire()
	var replies receipt
	request := func() (sent int) {
		defer server.in.Close()
		var got receipt
		for t.Wants(sent) {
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
	sent := t.Run(request, func() int { server.consume(serving); return 0 })
	return checkStreams(sent[:1], []receipt{replies})
}

func latencyCell(interval time.Duration) harness.Row {
	cell := harness.Row{
		Name:   "grid/latency/" + inNames(interval),
		Work:   fmt.Sprintf("an item after every %v of work; a wait runs from before Send until after Recv", interval),
		Family: latencyFamily,
		Goals: []harness.Goal{
			harness.Floor.AtMost(1.1, harness.P50Wait, channel), harness.Floor.AtMost(2, harness.P99Wait, channel),
			harness.Aim.AtMost(0.5, harness.P50Wait, channel), harness.Aim.AtMost(0.5, harness.P99Wait, channel),
		},
	}
	return among(cell, stream.kinds, func(kind conduitKind) harness.Contender {
		return harness.Contender{Name: kind.name, Run: func(t *harness.Trial) error {
			return runDeliveries(t, kind.make(harness.QueueSize), harness.ChoreOf(interval))
		}}
	})
}

func runDeliveries(t *harness.Trial, q conduit, interval harness.Chore) error {
	c := &crew{timesWaits: true}
	sender, receiver := c.hire(), c.hire()
	defer c.recordWaits(t)
	produce := func() (sent int) {
		defer q.Close()
		for t.Wants(sent) {
			sent++
			sender.work(interval)
			q.Send(context.Background(), &parcel{number: sent, sentAt: time.Since(harness.WaitEpoch)})
		}
		return sent
	}
	consume := func() (got receipt) {
		for {
			p, err := q.Recv(context.Background())
			if err != nil {
				return got
			}
			receiver.waits.Add(time.Since(harness.WaitEpoch) - p.sentAt)
			got = got.with(p.number)
		}
	}
	return runPairs(t, pair{produce, consume})
}
