package main

import (
	"slices"

	"github.com/kernsync/kernsync/queue"
)

const (
	queueMPMC   = "queue.MPMC"
	subscribers = 3
)

//go:noinline
func mpmcStreams(n int) contender {
	return contender{queueMPMC, func(t *trial) error {
		q, err := queue.NewMPMC[int](t.ringSize)
		if err != nil {
			return err
		}
		produce := func() (sent int) {
			for t.wants(sent) && q.Send(t.ctx, sent+1) == nil {
				sent++
			}
			return sent
		}
		consume := func() (got receipt) {
			for item, err := q.Recv(t.ctx); err == nil; item, err = q.Recv(t.ctx) {
				got = got.with(item)
			}
			return got
		}
		return fan{n, produce, func() { q.Close() }, slices.Repeat([]consumer{consume}, n)}.runShared(t)
	}}
}

//go:noinline
func mpmcTryStreams(n int, poll polling) contender {
	return contender{queueMPMC, func(t *trial) error {
		q, err := queue.NewMPMC[int](t.ringSize)
		if err != nil {
			return err
		}
		produce := func() (sent int) {
			for t.wants(sent) {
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
func mpmcBatchStreams(n int) contender {
	return contender{queueMPMC, func(t *trial) error {
		q, err := queue.NewMPMC[int](t.ringSize)
		if err != nil {
			return err
		}
		produce := func() (sent int) {
			var batch [batchSize]int
			for t.wants(sent) {
				for i := range batch {
					sent++
					batch[i] = sent
				}
				if _, err := q.SendBatch(t.ctx, batch[:]); err != nil {
					break
				}
			}
			return sent
		}
		consume := func() (got receipt) {
			var batch [batchSize]int
			for n, err := q.RecvBatch(t.ctx, batch[:]); err == nil; n, err = q.RecvBatch(t.ctx, batch[:]) {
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
func mpscFan(producers int) contender {
	return contender{"queue.MPSC", func(t *trial) error {
		q := queue.NewMPSC[int]()
		produce := func() (sent int) {
			for t.wants(sent) && q.Send(t.ctx, sent+1) == nil {
				sent++
			}
			return sent
		}
		consume := func() (got receipt) {
			for item, err := q.Recv(t.ctx); err == nil; item, err = q.Recv(t.ctx) {
				got = got.with(item)
			}
			return got
		}
		return fan{producers, produce, func() { q.Close() }, []consumer{consume}}.runShared(t)
	}}
}

//go:noinline
func spmcFan(consumers int) contender {
	return contender{"queue.SPMC", func(t *trial) error {
		q := queue.NewSPMC[int]()
		produce := func() (sent int) {
			for t.wants(sent) && q.Send(t.ctx, sent+1) == nil {
				sent++
			}
			return sent
		}
		consume := func() (got receipt) {
			for item, err := q.Recv(t.ctx); err == nil; item, err = q.Recv(t.ctx) {
				got = got.with(item)
			}
			return got
		}
		return fan{1, produce, func() { q.Close() }, slices.Repeat([]consumer{consume}, consumers)}.runShared(t)
	}}
}

//go:noinline
func broadcastStreams(producers int) contender {
	return contender{"queue.Broadcast", func(t *trial) error {
		b, err := queue.NewBroadcast[int](t.ringSize)
		if err != nil {
			return err
		}
		produce := func() (sent int) {
			for t.wants(sent) && b.Send(t.ctx, sent+1) == nil {
				sent++
			}
			return sent
		}
		consumers := make([]consumer, subscribers)
		for i := range consumers {
			s := b.Subscribe()
			consumers[i] = func() (got receipt) {
				for item, err := s.Recv(t.ctx); err == nil; item, err = s.Recv(t.ctx) {
					got = got.with(item)
				}
				return got
			}
		}
		return fan{producers, produce, func() { b.Close() }, consumers}.runCopied(t)
	}}
}

//go:noinline
func linkedTurns(n int) contender {
	return contender{"queue.Linked", func(t *trial) error {
		q := isolated[queue.Linked[int]]()
		return runTurns(t, n, func() (got receipt) {
			for t.wants(got.count) {
				q.Push(got.count + 1)
				item, _ := q.Pop() // a failure shows in the receipt
				got = got.with(item)
			}
			return got
		})
	}}
}

//go:noinline
func stackTurns(n int) contender {
	return contender{"queue.Stack", func(t *trial) error {
		s := isolated[queue.Stack[int]]()
		return runTurns(t, n, func() (got receipt) {
			for t.wants(got.count) {
				s.Push(got.count + 1)
				item, _ := s.Pop() // a failure shows in the receipt
				got = got.with(item)
			}
			return got
		})
	}}
}
