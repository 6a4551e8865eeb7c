package main

import (
	"encoding/binary"
	"errors"

	"github.com/kernsync/kernsync/kfifo"
)

const (
	batchSize  = 64
	recordSize = 136
)

func kfifoRows() []row {
	away := stayAway()
	return []row{
		{
			name:   "kfifo/single",
			work:   "an int to another core, one at a time; a side that must wait stays away 1 µs",
			ours:   []contender{fifoStream(away)},
			peers:  []contender{xsyncSPSCStream(away), channelStreams(1)},
			cPeers: cSPSCStreams(away),
			goals: []goal{
				floor.atLeast(3, rate, xsyncSPSC),
				floor.atLeast(2.5, rate, channel),
				noAllocation,
				floor.atLeast(0.9, rate, boostSPSC),
				aim.atLeast(1.5, rate, boostSPSC),
			},
		},
		{
			name:   "kfifo/single-eager",
			work:   "an int to another core, one at a time; a side that must wait polls eagerly",
			ours:   []contender{fifoStream(eager())},
			peers:  []contender{xsyncSPSCStream(eager()), channelStreams(1)},
			cPeers: cSPSCStreams(eager()),
		},
		{
			name:   "kfifo/batch",
			work:   "an int to another core, 64 at a time (a channel has only one at a time)",
			ours:   []contender{fifoBatchStream(away)},
			peers:  []contender{channelStreams(1)},
			cPeers: cSPSCBatches(away),
			goals:  []goal{floor.atLeast(15, rate, channel), noAllocation, aim.atLeast(30, rate, channel)},
		},
		{
			name:   "kfifo/locked",
			work:   "an int from one of 2 producers to one of 2 consumers",
			ours:   []contender{lockedStreams(2, away)},
			peers:  []contender{xsyncMPMCStreams(2, away), channelStreams(2)},
			cPeers: cMPMCStreams(2, 2, away),
			goals:  []goal{noAllocation},
		},
		{
			name:  "kfifo/records",
			work:  "a 136-byte record to another core",
			ours:  []contender{recordStream(away)},
			peers: []contender{{channel, channelRecordStream}},
			goals: []goal{noAllocation},
		},
	}
}

//go:noinline
func fifoStream(poll polling) contender {
	return contender{"kfifo.Fifo", func(t *trial) error {
		q, err := kfifo.New[int](t.ringSize)
		if err != nil {
			return err
		}
		produce := func() (sent int) {
			for t.wants(sent) {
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
func fifoBatchStream(poll polling) contender {
	return contender{"kfifo.Fifo", func(t *trial) error {
		q, err := kfifo.New[int](t.ringSize)
		if err != nil {
			return err
		}
		outgoing, incoming := isolated[[batchSize]int](), isolated[[batchSize]int]()
		produce := func() (sent int) {
			for t.wants(sent) {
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
func lockedStreams(pairs int, poll polling) contender {
	return contender{"kfifo.Locked", func(t *trial) error {
		q, err := kfifo.NewLocked[int](t.ringSize)
		if err != nil {
			return err
		}
		produce := func() (sent int) {
			for t.wants(sent) {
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
func recordStream(poll polling) contender {
	const headerBytes = 1
	const ringBytes = 128 << 10 // the power of two nearest to queueSize records
	return contender{"kfifo.Records", func(t *trial) error {
		q, err := kfifo.NewRecords(ringBytes, headerBytes)
		if err != nil {
			return err
		}
		outgoing, incoming := isolated[record](), isolated[record]()
		produce := func() (sent int) {
			for t.wants(sent) {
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

func channelRecordStream(t *trial) error {
	ch := make(chan record, queueSize)
	produce := func() (sent int) {
		var outgoing record
		for t.wants(sent) {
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
