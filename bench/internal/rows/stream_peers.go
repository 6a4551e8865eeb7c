package rows

import (
	"github.com/puzpuzpuz/xsync/v4"

	"github.com/kernsync/kernsync/bench/internal/harness"
)

const (
	channel   = "channel"
	xsyncSPSC = "xsync.SPSCQueue"
	xsyncMPMC = "xsync.MPMCQueue"
)

//go:noinline
func channelStreams(pairs int) harness.Contender {
	return harness.Contender{Name: channel, Run: func(t *harness.Trial) error {
		ch := make(chan int, t.RingSize)
		produce := func() (sent int) {
			for t.Wants(sent) {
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
func xsyncSPSCStream(poll polling) harness.Contender {
	return harness.Contender{Name: xsyncSPSC, Run: func(t *harness.Trial) error {
		q := xsync.NewSPSCQueue[int](t.RingSize)
		produce := func() (sent int) {
			for t.Wants(sent) {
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
func xsyncMPMCStreams(pairs int, poll polling) harness.Contender {
	return harness.Contender{Name: xsyncMPMC, Run: func(t *harness.Trial) error {
		q := xsync.NewMPMCQueue[int](t.RingSize)
		produce := func() (sent int) {
			for t.Wants(sent) {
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
