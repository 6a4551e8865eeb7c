package rows

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/smallnest/ringbuffer"

	"github.com/kernsync/kernsync/bench/internal/harness"
	"github.com/kernsync/kernsync/kfifo"
)

const (
	batchSize  = 64
	recordSize = 136
)

func kfifoRows() []harness.Row {
	away := stayAway()
	return []harness.Row{
		{
			Name:   "kfifo/single",
			Work:   "an int to another core, one at a time; a side that must wait stays away 1 µs",
			Ours:   []harness.Contender{fifoStream(away)},
			Peers:  []harness.Contender{xsyncSPSCStream(away), channelStreams(1)},
			CPeers: cSPSCStreams(away),
			Goals: []harness.Goal{
				harness.Floor.AtLeast(3, harness.Rate, xsyncSPSC),
				harness.Floor.AtLeast(2.5, harness.Rate, channel),
				harness.NoAllocation,
				harness.Floor.AtLeast(0.9, harness.Rate, boostSPSC),
				harness.Aim.AtLeast(1.5, harness.Rate, boostSPSC),
			},
		},
		{
			Name:   "kfifo/single-eager",
			Work:   "an int to another core, one at a time; a side that must wait polls eagerly",
			Ours:   []harness.Contender{fifoStream(eager())},
			Peers:  []harness.Contender{xsyncSPSCStream(eager()), channelStreams(1)},
			CPeers: cSPSCStreams(eager()),
		},
		{
			Name:   "kfifo/batch",
			Work:   "an int to another core, 64 at a time (a channel has only one at a time)",
			Ours:   []harness.Contender{fifoBatchStream(away)},
			Peers:  []harness.Contender{channelStreams(1)},
			CPeers: cSPSCBatches(away),
			Goals:  []harness.Goal{harness.Floor.AtLeast(15, harness.Rate, channel), harness.NoAllocation, harness.Aim.AtLeast(30, harness.Rate, channel)},
		},
		{
			Name:   "kfifo/locked",
			Work:   "an int from one of 2 producers to one of 2 consumers",
			Ours:   []harness.Contender{lockedStreams(2, away)},
			Peers:  []harness.Contender{xsyncMPMCStreams(2, away), channelStreams(2)},
			CPeers: cMPMCStreams(2, 2, away),
			Goals:  []harness.Goal{harness.NoAllocation},
		},
		{
			Name:  "kfifo/records",
			Work:  "a 136-byte record to another core",
			Ours:  []harness.Contender{recordStream(away)},
			Peers: []harness.Contender{{Name: channel, Run: channelRecordStream}},
			Goals: []harness.Goal{harness.NoAllocation},
		},
	}
}

//go:noinline
func fifoStream(poll polling) harness.Contender {
	return harness.Contender{Name: "kfifo.Fifo", Run: func(t *harness.Trial) error {
		q, err := kfifo.New[int](t.RingSize)
		if err != nil {
			return err
		}
		produce := func() (sent int) {
			for t.Wants(sent) {
				sent++
				for misses := 0; !q.Put(sent); misses++ {
					poll.wait(misses)
				}
			}
			for misses := 0; !q.Put(endOfStream); misses++ {
				poll.wait(misses)
			}
			return sent
		}
		consume := func() (got receipt) {
			for misses := 0; ; {
				switch item, ok := q.Get(); {
				case !ok:
					poll.wait(misses)
					misses++
				case item == endOfStream:
					return got
				default:
					got, misses = got.with(item), 0
				}
			}
		}
		return runStreams(t, 1, produce, consume)
	}}
}

//go:noinline
func fifoBatchStream(poll polling) harness.Contender {
	return harness.Contender{Name: "kfifo.Fifo", Run: func(t *harness.Trial) error {
		q, err := kfifo.New[int](t.RingSize)
		if err != nil {
			return err
		}
		outgoing, incoming := harness.Isolated[[batchSize]int](), harness.Isolated[[batchSize]int]()
		produce := func() (sent int) {
			for t.Wants(sent) {
				for i := range outgoing {
					sent++
					outgoing[i] = sent
				}
				for n, misses := q.In(outgoing[:]), 0; n < batchSize; misses++ {
					poll.wait(misses)
					n += q.In(outgoing[n:])
				}
			}
			for misses := 0; !q.Put(endOfStream); misses++ {
				poll.wait(misses)
			}
			return sent
		}
		consume := func() (got receipt) {
			for {
				n := q.Out(incoming[:])
				for misses := 0; n == 0; misses++ {
					poll.wait(misses)
					n = q.Out(incoming[:])
				}
				for _, item := range incoming[:n] {
					if item == endOfStream {
						return got
					}
					got = got.with(item)
				}
			}
		}
		return runStreams(t, 1, produce, consume)
	}}
}

//go:noinline
func lockedStreams(pairs int, poll polling) harness.Contender {
	return harness.Contender{Name: "kfifo.Locked", Run: func(t *harness.Trial) error {
		q, err := kfifo.NewLocked[int](t.RingSize)
		if err != nil {
			return err
		}
		produce := func() (sent int) {
			for t.Wants(sent) {
				sent++
				for misses := 0; !q.Put(sent); misses++ {
					poll.wait(misses)
				}
			}
			for misses := 0; !q.Put(endOfStream); misses++ {
				poll.wait(misses)
			}
			return sent
		}
		consume := func() (got receipt) {
			for misses := 0; ; {
				switch item, ok := q.Get(); {
				case !ok:
					poll.wait(misses)
					misses++
				case item == endOfStream:
					return got
				default:
					got, misses = got.with(item), 0
				}
			}
		}
		return runStreams(t, pairs, produce, consume)
	}}
}

// A record carries an item of a stream at both ends, so that a partial copy shows.
type record [recordSize]byte

func (r *record) stamp(item int) {
	binary.LittleEndian.PutUint64(r[:], uint64(item))
	binary.LittleEndian.PutUint64(r[recordSize-8:], uint64(item))
}

// item returns zero, which no stream holds, if the two ends disagree.
func (r *record) item() int {
	head := binary.LittleEndian.Uint64(r[:])
	if head != binary.LittleEndian.Uint64(r[recordSize-8:]) {
		return 0
	}
	return int(head)
}

//go:noinline
func recordStream(poll polling) harness.Contender {
	const headerBytes = 1
	const ringBytes = 128 << 10 // the power of two nearest to harness.QueueSize records
	return harness.Contender{Name: "kfifo.Records", Run: func(t *harness.Trial) error {
		q, err := kfifo.NewRecords(ringBytes, headerBytes)
		if err != nil {
			return err
		}
		outgoing, incoming := harness.Isolated[record](), harness.Isolated[record]()
		produce := func() (sent int) {
			for t.Wants(sent) {
				sent++
				outgoing.stamp(sent)
				for misses := 0; q.In(outgoing[:]) != nil; misses++ {
					poll.wait(misses)
				}
			}
			outgoing.stamp(endOfStream)
			for misses := 0; q.In(outgoing[:]) != nil; misses++ {
				poll.wait(misses)
			}
			return sent
		}
		var wrongLength error
		consume := func() (got receipt) {
			for misses := 0; ; {
				switch n, err := q.Out(incoming[:]); {
				case err != nil:
					poll.wait(misses)
					misses++
				case n != recordSize:
					wrongLength = errors.New("a record changed its length")
				case incoming.item() == endOfStream:
					return got
				default:
					got, misses = got.with(incoming.item()), 0
				}
			}
		}
		err = runStreams(t, 1, produce, consume)
		return errors.Join(err, wrongLength)
	}}
}

func channelRecordStream(t *harness.Trial) error {
	ch := make(chan record, harness.QueueSize)
	produce := func() (sent int) {
		var outgoing record
		for t.Wants(sent) {
			sent++
			outgoing.stamp(sent)
			ch <- outgoing
		}
		outgoing.stamp(endOfStream)
		ch <- outgoing
		return sent
	}
	consume := func() (got receipt) {
		for {
			incoming := <-ch
			if incoming.item() == endOfStream {
				return got
			}
			got = got.with(incoming.item())
		}
	}
	return runStreams(t, 1, produce, consume)
}

const kfifoChan = "kfifo.Chan"

// Our contenders pass the trial's context, which can be cancelled, as a real one can.
// The channels use plain sends and receives, which is their best case.
func chanRows() []harness.Row {
	crowded := []harness.Goal{harness.Floor.AtLeast(1, harness.Rate, channel), harness.NoAllocation, harness.Aim.AtLeast(4, harness.Rate, channel)}
	return []harness.Row{
		{
			Name:  "kfifo/chan",
			Work:  "an int by Send and Recv, at capacity 1,024",
			Ours:  []harness.Contender{chanPairs(1)},
			Peers: []harness.Contender{channelPairs(1)},
			Goals: []harness.Goal{harness.Floor.AtLeast(4, harness.Rate, channel), harness.NoAllocation, harness.Aim.AtLeast(10, harness.Rate, channel)},
		},
		{
			Name:  "kfifo/chan-batch",
			Work:  "an int by SendBatch and RecvBatch, 64 at a time (a channel has only one at a time)",
			Ours:  []harness.Contender{{Name: kfifoChan, Run: chanBatchStream}},
			Peers: []harness.Contender{channelPairs(1)},
			Goals: []harness.Goal{harness.Floor.AtLeast(15, harness.Rate, channel), harness.NoAllocation, harness.Aim.AtLeast(40, harness.Rate, channel)},
		},
		{
			Name:  "kfifo/chan-round-trip",
			Work:  "an int there and back, through two queues",
			Ours:  []harness.Contender{{Name: kfifoChan, Run: func(t *harness.Trial) error { return chanRoundTrips(context.Background(), t) }}},
			Peers: []harness.Contender{{Name: channel, Run: channelRoundTrips}},
			Goals: roundTripGoals,
		},
		{
			Name:  "kfifo/chan-round-trip-ctx",
			Work:  "the same under a context that can be cancelled, for which a channel needs a select",
			Ours:  []harness.Contender{{Name: kfifoChan, Run: func(t *harness.Trial) error { return chanRoundTrips(t.Ctx, t) }}},
			Peers: []harness.Contender{{Name: channel, Run: selectRoundTrips}},
			Goals: roundTripGoals,
		},
		{
			Name:  "kfifo/chan-one-proc",
			Work:  "an int by Send and Recv, on one processor",
			Procs: 1,
			Ours:  []harness.Contender{chanPairs(1)},
			Peers: []harness.Contender{channelPairs(1)},
			Goals: crowded,
		},
		{
			Name:  "kfifo/chan-64-pairs",
			Work:  "an int by Send and Recv, in one of 64 pairs with a queue each",
			Ours:  []harness.Contender{chanPairs(64)},
			Peers: []harness.Contender{channelPairs(64)},
			Goals: crowded,
		},
		{
			Name:  "kfifo/chan-idle",
			Work:  "an int every millisecond; the CPU time includes the sender's sleeping",
			Ours:  []harness.Contender{{Name: kfifoChan, Run: chanTrickle}},
			Peers: []harness.Contender{{Name: channel, Run: channelTrickle}},
			Goals: []harness.Goal{harness.Floor.AtMost(2, harness.CPUPerOp, channel), harness.Aim.AtMost(1, harness.CPUPerOp, channel)},
		},
	}
}

// A pair is the two ends of a stream that has a queue to itself.
type pair struct {
	produce producer
	consume consumer
}

// runPairs checks each stream on its own, and so its order too.
func runPairs(t *harness.Trial, pairs ...pair) (err error) {
	sent, received := make([]int, len(pairs)), make([]receipt, len(pairs))
	var workers []harness.Worker
	for i, p := range pairs {
		workers = append(workers,
			func() int { sent[i] = p.produce(); return 0 },
			func() int { received[i] = p.consume(); return received[i].count })
	}
	t.Run(workers...)
	for i := range pairs {
		err = errors.Join(err, checkStreams(sent[i:i+1], received[i:i+1]))
	}
	return err
}

func newChan(size int) *kfifo.Chan[int] { return must(kfifo.NewChan[int](size)) }

//go:noinline
func chanConsumer(t *harness.Trial, c *kfifo.Chan[int]) consumer {
	return func() (got receipt) {
		for ctx := t.Ctx; ; {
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
func chanPairs(n int) harness.Contender {
	return harness.Contender{Name: kfifoChan, Run: func(t *harness.Trial) error {
		pairs := make([]pair, n)
		for i := range pairs {
			c, ctx := newChan(t.RingSize), t.Ctx
			pairs[i] = pair{func() (sent int) {
				defer c.Close()
				for t.Wants(sent) && c.Send(ctx, sent+1) == nil {
					sent++
				}
				return sent
			}, chanConsumer(t, c)}
		}
		return runPairs(t, pairs...)
	}}
}

//go:noinline
func channelPairs(n int) harness.Contender {
	return harness.Contender{Name: channel, Run: func(t *harness.Trial) error {
		pairs := make([]pair, n)
		for i := range pairs {
			ch := make(chan int, t.RingSize)
			pairs[i] = pair{func() (sent int) {
				defer close(ch)
				for t.Wants(sent) {
					sent++
					ch <- sent
				}
				return sent
			}, channelConsumer(ch)}
		}
		return runPairs(t, pairs...)
	}}
}

func chanBatchStream(t *harness.Trial) error {
	c, ctx := newChan(t.RingSize), t.Ctx
	outgoing, incoming := harness.Isolated[[batchSize]int](), harness.Isolated[[batchSize]int]()
	produce := func() (sent int) {
		defer c.Close()
		for t.Wants(sent) {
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

var roundTripGoals = []harness.Goal{harness.Floor.AtMost(1.5, harness.TimePerOp, channel, harness.RoundTrip), harness.NoAllocation, harness.Aim.AtMost(1, harness.TimePerOp, channel)}

func chanRoundTrips(ctx context.Context, t *harness.Trial) error {
	there, back := newChan(t.RingSize), newChan(t.RingSize)
	var echoes receipt
	serve := func() (sent int) {
		defer there.Close()
		var got receipt
		for t.Wants(sent) {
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
	sent := t.Run(serve, answer)
	return checkStreams(sent[:1], []receipt{echoes})
}

// selectRoundTrips selects only to receive, since no send ever has to wait.
func selectRoundTrips(t *harness.Trial) error {
	there, back, done := make(chan int, t.RingSize), make(chan int, t.RingSize), t.Ctx.Done()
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
		for t.Wants(sent) {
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
	sent := t.Run(serve, answer)
	return checkStreams(sent[:1], []receipt{echoes})
}

func channelRoundTrips(t *harness.Trial) error {
	there, back := make(chan int, t.RingSize), make(chan int, t.RingSize)
	var echoes receipt
	serve := func() (sent int) {
		defer close(there)
		var got receipt
		for t.Wants(sent) {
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
	sent := t.Run(serve, answer)
	return checkStreams(sent[:1], []receipt{echoes})
}

func chanTrickle(t *harness.Trial) error {
	c := newChan(t.RingSize)
	return runTrickle(t, func(item int) { c.Send(t.Ctx, item) }, func() { c.Close() }, chanConsumer(t, c))
}

func channelTrickle(t *harness.Trial) error {
	ch := make(chan int, t.RingSize)
	return runTrickle(t, func(item int) { ch <- item }, func() { close(ch) }, channelConsumer(ch))
}

// runTrickle can share its loop, since a call is nothing beside a sleep.
func runTrickle(t *harness.Trial, send func(int), finish func(), consume consumer) error {
	produce := func() (sent int) {
		defer finish()
		for t.Wants(sent) {
			sent++
			send(sent)
			time.Sleep(time.Millisecond)
		}
		return sent
	}
	return runPairs(t, pair{produce, consume})
}

const (
	ioPipe    = "io.Pipe"
	smallnest = "smallnest/ringbuffer"

	pipeBytes = 64 << 10 // as a Linux pipe has
	readBytes = 32 << 10 // as io.Copy asks for
)

func pipeRows() []harness.Row {
	hashed := []harness.Goal{harness.Floor.AtLeast(1, harness.Rate, ioPipe), harness.NoAllocation, harness.Aim.AtLeast(1.8, harness.Rate, ioPipe)}
	bare := []harness.Goal{harness.NoAllocation, harness.Aim.AtLeast(1, harness.Rate, ioPipe, smallnest)}
	return []harness.Row{
		pipeRow("kfifo/pipe-136", "a 136-byte write", traffic{length: recordSize}, []harness.Goal{
			harness.Floor.AtLeast(5, harness.Rate, ioPipe),
			harness.Floor.AtLeast(1.2, harness.Rate, smallnest),
			harness.NoAllocation,
			harness.Aim.AtLeast(3, harness.Rate, smallnest),
		}),
		pipeRow("kfifo/pipe-4k-hashed", "a 4 KiB write that both sides hash with FNV-1a", traffic{4 << 10, true}, hashed),
		pipeRow("kfifo/pipe-32k-hashed", "a 32 KiB write that both sides hash with FNV-1a", traffic{32 << 10, true}, hashed),
		pipeRow("kfifo/pipe-4k", "a 4 KiB write", traffic{length: 4 << 10}, bare),
		pipeRow("kfifo/pipe-32k", "a 32 KiB write", traffic{length: 32 << 10}, bare),
	}
}

// Pipes are used through io.Reader and io.Writer, so here the contenders share a loop.
func pipeRow(name, work string, load traffic, goals []harness.Goal) harness.Row {
	return harness.Row{
		Name: name,
		Work: work + "; buffers hold 64 KiB and reads ask for 32 KiB",
		Ours: []harness.Contender{{Name: "kfifo.NewPipe", Run: func(t *harness.Trial) error {
			r, w, err := kfifo.NewPipe(pipeBytes)
			if err != nil {
				return err
			}
			return load.run(t, r, w)
		}}},
		Peers: []harness.Contender{
			{Name: ioPipe, Run: func(t *harness.Trial) error {
				r, w := io.Pipe()
				return load.run(t, r, w)
			}},
			{Name: smallnest, Run: func(t *harness.Trial) error {
				ring := ringbuffer.New(pipeBytes).SetBlocking(true)
				return load.run(t, ring, ring.WriteCloser())
			}},
		},
		Goals: goals,
	}
}

// A traffic is a run of equal writes, each starting with its number.
type traffic struct {
	length int
	hashed bool
}

func (load traffic) run(t *harness.Trial, r io.Reader, w io.WriteCloser) error {
	outgoing, incoming := harness.Isolated[[readBytes]byte]()[:load.length], harness.Isolated[[readBytes]byte]()[:]
	var wrote, read tally
	write := func() (sent int) {
		defer w.Close()
		var own tally
		for own.err == nil && t.Wants(sent) {
			sent++
			binary.LittleEndian.PutUint64(outgoing, uint64(sent))
			own = own.with(load, outgoing)
			_, own.err = w.Write(outgoing)
		}
		wrote = own
		return sent
	}
	consume := func() int {
		var own tally
		for own.err == nil {
			n, err := r.Read(incoming)
			own = own.with(load, incoming[:n])
			own.err = err
		}
		read = own
		return 0
	}
	t.Run(write, consume)
	if read.err == io.EOF {
		read.err = nil
	}
	if err := errors.Join(wrote.err, read.err); err != nil || wrote == read {
		return err
	}
	return fmt.Errorf("wrote %+v, but read %+v", wrote, read)
}

// A tally sums up one side's bytes, however they were cut up.
type tally struct {
	bytes int64
	next  int // how far off the next byte to hash is
	hash  uint64
	err   error
}

// with hashes all of b, or only the first byte of each write in it.
func (s tally) with(load traffic, b []byte) tally {
	const fnvPrime = 0x100000001b3
	stride := load.length
	if load.hashed {
		stride = 1
	}
	hash, i := s.hash, s.next
	for ; i < len(b); i += stride {
		hash = (hash ^ uint64(b[i])) * fnvPrime
	}
	return tally{bytes: s.bytes + int64(len(b)), next: i - len(b), hash: hash}
}
