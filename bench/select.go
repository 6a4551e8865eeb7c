package main

import (
	"time"

	"github.com/kernsync/kernsync/queue"
)

// selectRows have a consumer that takes what is there after each select, and works through its batch when
// that is full or a ticker fires.
func selectRows() []row {
	const capacity, work = 1024, 200 * time.Nanosecond
	measure := func(kind conduitKind) contender {
		return contender{kind.name, func(t *trial) error {
			q, c := kind.make(capacity), new(crew)
			sender, receiver := c.hire(), &batcher{hand: c.hire(), work: choreOf(work)}
			return runPairs(t, pair{
				func() int { defer q.Close(); return station{out: q, work: choreOf(work)}.produce(t, sender) },
				func() receipt { return receiver.consume(q) },
			})
		}}
	}
	return []row{{
		name:  "queue/select",
		work:  "a new object to a consumer that selects beside a ticker and batches, with 200 ns of work on each side",
		ours:  []contender{measure(chanKind), measure(mpmcKind), measure(mpscKind)},
		peers: []contender{measure(channelKind)},
		goals: []goal{floor.atLeast(1.5, rate, channel)},
	}}
}

type selectable interface {
	Readable() <-chan struct{}
	TryRecv() (*parcel, error)
}

type batcher struct {
	*hand
	work  chore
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
