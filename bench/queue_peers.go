package main

import (
	"slices"
	"sync"

	"github.com/puzpuzpuz/xsync/v4"
)

const (
	xsyncUMPSC    = "xsync.UMPSCQueue"
	threeChannels = "three channels"
)

//go:noinline
func channelFan(producers, consumers int) contender {
	return contender{channel, func(t *trial) error {
		ch := make(chan int, t.ringSize)
		produce := func() (sent int) {
			for t.wants(sent) {
				sent++
				ch <- sent
			}
			return sent
		}
		return fan{producers, produce, func() { close(ch) }, slices.Repeat([]consumer{channelConsumer(ch)}, consumers)}.runShared(t)
	}}
}

//go:noinline
func xsyncUMPSCFan(producers int) contender {
	return contender{xsyncUMPSC, func(t *trial) error {
		q := xsync.NewUMPSCQueue[int]()
		produce := func() (sent int) {
			for t.wants(sent) {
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
func channelBroadcast(producers int) contender {
	return contender{threeChannels, func(t *trial) error {
		channels, consumers := make([]chan int, subscribers), make([]consumer, subscribers)
		for i := range channels {
			channels[i] = make(chan int, t.ringSize)
			consumers[i] = channelConsumer(channels[i])
		}
		produce := func() (sent int) {
			for t.wants(sent) {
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
func channelTurns(n int) contender {
	return contender{channel, func(t *trial) error {
		ch := make(chan int, t.ringSize)
		return runTurns(t, n, func() (got receipt) {
			for t.wants(got.count) {
				ch <- got.count + 1
				got = got.with(<-ch)
			}
			return got
		})
	}}
}

//go:noinline
func lockedSliceTurns(n int) contender {
	return contender{"slice with sync.Mutex", func(t *trial) error {
		s := isolated[struct {
			sync.Mutex
			items []int
		}]()
		return runTurns(t, n, func() (got receipt) {
			for t.wants(got.count) {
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
