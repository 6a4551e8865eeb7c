package rows

import (
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/puzpuzpuz/xsync/v4"

	"github.com/kernsync/kernsync/bench/internal/harness"
	"github.com/kernsync/kernsync/queue"
)

// As for Chan, ours pass the trial's context, and channels use plain sends and receives.
func queueRows() (rows []harness.Row) {
	for _, rowFor := range []func(int) harness.Row{mpmcRow, mpmcTryRow, mpmcBatchRow, mpscRow, spmcRow, broadcastRow, linkedRow, stackRow} {
		for _, goroutines := range []int{1, 4, 64} {
			r := rowFor(goroutines)
			r.Name = fmt.Sprintf("queue/%s-%d", r.Name, goroutines)
			rows = append(rows, r)
		}
	}
	return rows
}

func mpmcRow(n int) harness.Row {
	least := map[int]float64{1: 1, 4: 3, 64: 1.5}[n]
	return harness.Row{
		Name:  "mpmc",
		Work:  fmt.Sprintf("an int by Send and Recv, with %d a side, at capacity 1,024", n),
		Ours:  []harness.Contender{mpmcStreams(n)},
		Peers: []harness.Contender{channelFan(n, n)},
		Goals: []harness.Goal{harness.Floor.AtLeast(least, harness.Rate, channel), harness.NoAllocation, harness.Aim.AtLeast(4, harness.Rate, channel)},
	}
}

func mpmcTryRow(n int) harness.Row {
	return harness.Row{
		Name:   "mpmc-try",
		Work:   fmt.Sprintf("an int by TrySend and TryRecv, with %d a side", n),
		Ours:   []harness.Contender{mpmcTryStreams(n, stayAway())},
		Peers:  []harness.Contender{xsyncMPMCStreams(n, stayAway())},
		CPeers: cMPMCStreams(n, n, stayAway()),
		Goals:  []harness.Goal{harness.Floor.AtLeast(0.8, harness.Rate, xsyncMPMC), harness.NoAllocation, harness.Aim.AtLeast(2, harness.Rate, xsyncMPMC)},
	}
}

func mpmcBatchRow(n int) harness.Row {
	return harness.Row{
		Name:  "mpmc-batch",
		Work:  fmt.Sprintf("an int, 64 at a time, with %d a side (a channel has only one at a time)", n),
		Ours:  []harness.Contender{mpmcBatchStreams(n)},
		Peers: []harness.Contender{channelFan(n, n)},
		Goals: []harness.Goal{harness.Floor.AtLeast(8, harness.Rate, channel), harness.NoAllocation, harness.Aim.AtLeast(20, harness.Rate, channel)},
	}
}

func mpscRow(n int) harness.Row {
	return harness.Row{
		Name:  "mpsc",
		Work:  fmt.Sprintf("an int from %d to 1 (only the channel is bounded)", n),
		Ours:  []harness.Contender{mpscFan(n)},
		Peers: []harness.Contender{channelFan(n, 1), xsyncUMPSCFan(n)},
		Goals: []harness.Goal{harness.Floor.AtLeast(1.5, harness.Rate, channel), harness.Floor.AtLeast(0.9, harness.Rate, xsyncUMPSC), harness.NoAllocation, harness.Aim.AtLeast(2, harness.Rate, xsyncUMPSC)},
	}
}

func spmcRow(n int) harness.Row {
	return harness.Row{
		Name:  "spmc",
		Work:  fmt.Sprintf("an int from 1 to one of %d (only the channel is bounded)", n),
		Ours:  []harness.Contender{spmcFan(n)},
		Peers: []harness.Contender{channelFan(1, n)},
		Goals: []harness.Goal{harness.Floor.AtLeast(1.5, harness.Rate, channel), harness.NoAllocation, harness.Aim.AtLeast(4, harness.Rate, channel)},
	}
}

func broadcastRow(n int) harness.Row {
	return harness.Row{
		Name:  "broadcast",
		Work:  fmt.Sprintf("an int from %d to each of 3 (the channels keep no common order)", n),
		Ours:  []harness.Contender{broadcastStreams(n)},
		Peers: []harness.Contender{channelBroadcast(n)},
		Goals: []harness.Goal{harness.Floor.AtLeast(3, harness.Rate, threeChannels), harness.NoAllocation, harness.Aim.AtLeast(10, harness.Rate, threeChannels)},
	}
}

// Linked and Stack are for reading, and have no goals.
func linkedRow(n int) harness.Row {
	return harness.Row{
		Name:  "linked",
		Work:  fmt.Sprintf("a Push and a Pop, in one of %d goroutines", n),
		Ours:  []harness.Contender{linkedTurns(n)},
		Peers: []harness.Contender{channelTurns(n)},
	}
}

func stackRow(n int) harness.Row {
	return harness.Row{
		Name:  "stack",
		Work:  fmt.Sprintf("a Push and a Pop, in one of %d goroutines", n),
		Ours:  []harness.Contender{stackTurns(n)},
		Peers: []harness.Contender{lockedSliceTurns(n)},
	}
}

// A fan is the traffic of one queue. The last producer to stop calls finish.
type fan struct {
	producers int
	produce   producer
	finish    func()
	consumers []consumer
}

// run counts as operations the items that were sent.
func (f fan) run(t *harness.Trial) (sent []int, received []receipt) {
	var stopped atomic.Int32
	var workers []harness.Worker
	for range f.producers {
		workers = append(workers, func() int {
			sent := f.produce()
			if int(stopped.Add(1)) == f.producers {
				f.finish()
			}
			return sent
		})
	}
	received = make([]receipt, len(f.consumers))
	for i, consume := range f.consumers {
		workers = append(workers, func() int { received[i] = consume(); return 0 })
	}
	return t.Run(workers...)[:f.producers], received
}

// runShared is for consumers that share out the items.
func (f fan) runShared(t *harness.Trial) error {
	sent, received := f.run(t)
	if len(received) > 1 {
		received[0].disorder = 0 // it has gaps
	}
	return checkStreams(sent, received)
}

// runCopied is for consumers that each get every item.
func (f fan) runCopied(t *harness.Trial) (err error) {
	sent, received := f.run(t)
	for i := range received {
		err = errors.Join(err, checkStreams(sent, received[i:i+1]))
	}
	return err
}

// runTurns runs n goroutines that each push 1, 2, 3 and so on, and pop after each push.
func runTurns(t *harness.Trial, n int, turns consumer) error {
	received, workers := make([]receipt, n), make([]harness.Worker, n)
	for i := range workers {
		workers[i] = func() int { received[i] = turns(); return received[i].count }
	}
	return checkStreams(t.Run(workers...), received)
}

const (
	queueMPMC   = "queue.MPMC"
	subscribers = 3
)

//go:noinline
func mpmcStreams(n int) harness.Contender {
	return harness.Contender{Name: queueMPMC, Run: func(t *harness.Trial) error {
		q, err := queue.NewMPMC[int](t.RingSize)
		if err != nil {
			return err
		}
		produce := func() (sent int) {
			for t.Wants(sent) && q.Send(t.Ctx, sent+1) == nil {
				sent++
			}
			return sent
		}
		consume := func() (got receipt) {
			for item, err := q.Recv(t.Ctx); err == nil; item, err = q.Recv(t.Ctx) {
				got = got.with(item)
			}
			return got
		}
		return fan{n, produce, func() { q.Close() }, slices.Repeat([]consumer{consume}, n)}.runShared(t)
	}}
}

//go:noinline
func mpmcTryStreams(n int, poll polling) harness.Contender {
	return harness.Contender{Name: queueMPMC, Run: func(t *harness.Trial) error {
		q, err := queue.NewMPMC[int](t.RingSize)
		if err != nil {
			return err
		}
		produce := func() (sent int) {
			for t.Wants(sent) {
				sent++
				for misses := 0; q.TrySend(sent) != nil; misses++ {
					poll.wait(misses)
				}
			}
			for misses := 0; q.TrySend(endOfStream) != nil; misses++ {
				poll.wait(misses)
			}
			return sent
		}
		consume := func() (got receipt) {
			for misses := 0; ; {
				switch item, err := q.TryRecv(); {
				case err != nil:
					poll.wait(misses)
					misses++
				case item == endOfStream:
					return got
				default:
					got, misses = got.with(item), 0
				}
			}
		}
		return runStreams(t, n, produce, consume)
	}}
}

//go:noinline
func mpmcBatchStreams(n int) harness.Contender {
	return harness.Contender{Name: queueMPMC, Run: func(t *harness.Trial) error {
		q, err := queue.NewMPMC[int](t.RingSize)
		if err != nil {
			return err
		}
		produce := func() (sent int) {
			var batch [batchSize]int
			for t.Wants(sent) {
				for i := range batch {
					sent++
					batch[i] = sent
				}
				if _, err := q.SendBatch(t.Ctx, batch[:]); err != nil {
					break
				}
			}
			return sent
		}
		consume := func() (got receipt) {
			var batch [batchSize]int
			for n, err := q.RecvBatch(t.Ctx, batch[:]); err == nil; n, err = q.RecvBatch(t.Ctx, batch[:]) {
				for _, item := range batch[:n] {
					got = got.with(item)
				}
			}
			return got
		}
		return fan{n, produce, func() { q.Close() }, slices.Repeat([]consumer{consume}, n)}.runShared(t)
	}}
}

//go:noinline
func mpscFan(producers int) harness.Contender {
	return harness.Contender{Name: "queue.MPSC", Run: func(t *harness.Trial) error {
		q := queue.NewMPSC[int]()
		produce := func() (sent int) {
			for t.Wants(sent) && q.Send(t.Ctx, sent+1) == nil {
				sent++
			}
			return sent
		}
		consume := func() (got receipt) {
			for item, err := q.Recv(t.Ctx); err == nil; item, err = q.Recv(t.Ctx) {
				got = got.with(item)
			}
			return got
		}
		return fan{producers, produce, func() { q.Close() }, []consumer{consume}}.runShared(t)
	}}
}

//go:noinline
func spmcFan(consumers int) harness.Contender {
	return harness.Contender{Name: "queue.SPMC", Run: func(t *harness.Trial) error {
		q := queue.NewSPMC[int]()
		produce := func() (sent int) {
			for t.Wants(sent) && q.Send(t.Ctx, sent+1) == nil {
				sent++
			}
			return sent
		}
		consume := func() (got receipt) {
			for item, err := q.Recv(t.Ctx); err == nil; item, err = q.Recv(t.Ctx) {
				got = got.with(item)
			}
			return got
		}
		return fan{1, produce, func() { q.Close() }, slices.Repeat([]consumer{consume}, consumers)}.runShared(t)
	}}
}

//go:noinline
func broadcastStreams(producers int) harness.Contender {
	return harness.Contender{Name: "queue.Broadcast", Run: func(t *harness.Trial) error {
		b, err := queue.NewBroadcast[int](t.RingSize)
		if err != nil {
			return err
		}
		produce := func() (sent int) {
			for t.Wants(sent) && b.Send(t.Ctx, sent+1) == nil {
				sent++
			}
			return sent
		}
		consumers := make([]consumer, subscribers)
		for i := range consumers {
			s := b.Subscribe()
			consumers[i] = func() (got receipt) {
				for item, err := s.Recv(t.Ctx); err == nil; item, err = s.Recv(t.Ctx) {
					got = got.with(item)
				}
				return got
			}
		}
		return fan{producers, produce, func() { b.Close() }, consumers}.runCopied(t)
	}}
}

//go:noinline
func linkedTurns(n int) harness.Contender {
	return harness.Contender{Name: "queue.Linked", Run: func(t *harness.Trial) error {
		q := harness.Isolated[queue.Linked[int]]()
		return runTurns(t, n, func() (got receipt) {
			for t.Wants(got.count) {
				q.Push(got.count + 1)
				item, _ := q.Pop() // a failure shows in the receipt
				got = got.with(item)
			}
			return got
		})
	}}
}

//go:noinline
func stackTurns(n int) harness.Contender {
	return harness.Contender{Name: "queue.Stack", Run: func(t *harness.Trial) error {
		s := harness.Isolated[queue.Stack[int]]()
		return runTurns(t, n, func() (got receipt) {
			for t.Wants(got.count) {
				s.Push(got.count + 1)
				item, _ := s.Pop() // a failure shows in the receipt
				got = got.with(item)
			}
			return got
		})
	}}
}

const (
	xsyncUMPSC    = "xsync.UMPSCQueue"
	threeChannels = "three channels"
)

//go:noinline
func channelFan(producers, consumers int) harness.Contender {
	return harness.Contender{Name: channel, Run: func(t *harness.Trial) error {
		ch := make(chan int, t.RingSize)
		produce := func() (sent int) {
			for t.Wants(sent) {
				sent++
				ch <- sent
			}
			return sent
		}
		return fan{producers, produce, func() { close(ch) }, slices.Repeat([]consumer{channelConsumer(ch)}, consumers)}.runShared(t)
	}}
}

//go:noinline
func xsyncUMPSCFan(producers int) harness.Contender {
	return harness.Contender{Name: xsyncUMPSC, Run: func(t *harness.Trial) error {
		q := xsync.NewUMPSCQueue[int]()
		produce := func() (sent int) {
			for t.Wants(sent) {
				sent++
				q.Enqueue(sent)
			}
			return sent
		}
		consume := func() (got receipt) {
			for item := q.Dequeue(); item != endOfStream; item = q.Dequeue() {
				got = got.with(item)
			}
			return got
		}
		return fan{producers, produce, func() { q.Enqueue(endOfStream) }, []consumer{consume}}.runShared(t)
	}}
}

//go:noinline
func channelBroadcast(producers int) harness.Contender {
	return harness.Contender{Name: threeChannels, Run: func(t *harness.Trial) error {
		channels, consumers := make([]chan int, subscribers), make([]consumer, subscribers)
		for i := range channels {
			channels[i] = make(chan int, t.RingSize)
			consumers[i] = channelConsumer(channels[i])
		}
		produce := func() (sent int) {
			for t.Wants(sent) {
				sent++
				for _, ch := range channels {
					ch <- sent
				}
			}
			return sent
		}
		finish := func() {
			for _, ch := range channels {
				close(ch)
			}
		}
		return fan{producers, produce, finish, consumers}.runCopied(t)
	}}
}

//go:noinline
func channelTurns(n int) harness.Contender {
	return harness.Contender{Name: channel, Run: func(t *harness.Trial) error {
		ch := make(chan int, t.RingSize)
		return runTurns(t, n, func() (got receipt) {
			for t.Wants(got.count) {
				ch <- got.count + 1
				got = got.with(<-ch)
			}
			return got
		})
	}}
}

//go:noinline
func lockedSliceTurns(n int) harness.Contender {
	return harness.Contender{Name: "slice with sync.Mutex", Run: func(t *harness.Trial) error {
		s := harness.Isolated[struct {
			sync.Mutex
			items []int
		}]()
		return runTurns(t, n, func() (got receipt) {
			for t.Wants(got.count) {
				s.Lock()
				s.items = append(s.items, got.count+1)
				s.Unlock()

				s.Lock()
				last := len(s.items) - 1
				item := s.items[last]
				s.items = s.items[:last]
				s.Unlock()
				got = got.with(item)
			}
			return got
		})
	}}
}

// selectRows have a consumer that takes what is there after each select, and works through its batch when
// that is full or a ticker fires.
func selectRows() []harness.Row {
	const capacity, work = 1024, 200 * time.Nanosecond
	measure := func(kind conduitKind) harness.Contender {
		return harness.Contender{Name: kind.name, Run: func(t *harness.Trial) error {
			q, c := kind.make(capacity), new(crew)
			sender, receiver := c.hire(), &batcher{hand: c.hire(), work: harness.ChoreOf(work)}
			return runPairs(t, pair{
				func() int { defer q.Close(); return station{out: q, work: harness.ChoreOf(work)}.produce(t, sender) },
				func() receipt { return receiver.consume(q) },
			})
		}}
	}
	return []harness.Row{{
		Name:  "queue/select",
		Work:  "a new object to a consumer that selects beside a ticker and batches, with 200 ns of work on each side",
		Ours:  []harness.Contender{measure(chanKind), measure(mpmcKind), measure(mpscKind)},
		Peers: []harness.Contender{measure(channelKind)},
		Goals: []harness.Goal{harness.Floor.AtLeast(1.5, harness.Rate, channel)},
	}}
}

type selectable interface {
	Readable() <-chan struct{}
	TryRecv() (*parcel, error)
}

type batcher struct {
	*hand
	work  harness.Chore
	batch []*parcel
	got   receipt
}

func (b *batcher) consume(q conduit) receipt {
	ticker := time.NewTicker(time.Millisecond)
	defer ticker.Stop()
	if ch, ok := q.(channelConduit); ok {
		b.consumeChannel(ch, ticker.C)
	} else {
		b.consumeQueue(q.(selectable), ticker.C)
	}
	b.flush()
	return b.got
}

func (b *batcher) consumeChannel(ch channelConduit, ticks <-chan time.Time) {
	for {
		select {
		case p, ok := <-ch:
			if !ok {
				return
			}
			for b.add(p) && len(ch) > 0 {
				p = <-ch
			}
		case <-ticks:
			b.flush()
		}
	}
}

func (b *batcher) consumeQueue(q selectable, ticks <-chan time.Time) {
	for {
		select {
		case <-q.Readable():
			p, err := q.TryRecv()
			for err == nil && b.add(p) {
				p, err = q.TryRecv()
			}
			if err == queue.ErrClosed {
				return
			}
		case <-ticks:
			b.flush()
		}
	}
}

func (b *batcher) add(p *parcel) (hasRoom bool) {
	b.batch = append(b.batch, p)
	if hasRoom = len(b.batch) < batchSize; !hasRoom {
		b.flush()
	}
	return hasRoom
}

func (b *batcher) flush() {
	for _, p := range b.batch {
		b.got = b.got.with(p.number)
		b.hand.work(b.work)
	}
	b.batch = b.batch[:0]
}
