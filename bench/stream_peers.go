package main

import "github.com/puzpuzpuz/xsync/v4"

const (
	channel   = "channel"
	xsyncSPSC = "xsync.SPSCQueue"
	xsyncMPMC = "xsync.MPMCQueue"
)

//go:noinline
func channelStreams(pairs int) contender {
	return contender{channel, func(t *trial) error {
		ch := make(chan int, t.ringSize)
		produce := func() (sent int) {
			for t.wants(sent) {
				sent++
				ch <- sent
			}
			ch <- endOfStream
			return sent
		}
		consume := func() (got receipt) {
			for item := <-ch; item != endOfStream; item = <-ch {
				got = got.with(item)
			}
			return got
		}
		return runStreams(t, pairs, produce, consume)
	}}
}

//go:noinline
func xsyncSPSCStream(poll polling) contender {
	return contender{xsyncSPSC, func(t *trial) error {
		q := xsync.NewSPSCQueue[int](t.ringSize)
		produce := func() (sent int) {
			for t.wants(sent) {
				sent++
				for misses := 0; !q.TryEnqueue(sent); misses++ {
					poll.wait(misses)
				}
			}
			for misses := 0; !q.TryEnqueue(endOfStream); misses++ {
				poll.wait(misses)
			}
			return sent
		}
		consume := func() (got receipt) {
			for misses := 0; ; {
				switch item, ok := q.TryDequeue(); {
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
func xsyncMPMCStreams(pairs int, poll polling) contender {
	return contender{xsyncMPMC, func(t *trial) error {
		q := xsync.NewMPMCQueue[int](t.ringSize)
		produce := func() (sent int) {
			for t.wants(sent) {
				sent++
				for misses := 0; !q.TryEnqueue(sent); misses++ {
					poll.wait(misses)
				}
			}
			for misses := 0; !q.TryEnqueue(endOfStream); misses++ {
				poll.wait(misses)
			}
			return sent
		}
		consume := func() (got receipt) {
			for misses := 0; ; {
				switch item, ok := q.TryDequeue(); {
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
