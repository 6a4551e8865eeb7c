package rows

import (
	"errors"
	"fmt"

	"github.com/kernsync/kernsync/bench/internal/harness"
)

// Queue rows move streams. A producer sends 1, 2, 3 and so on while the trial
// wants more, then endOfStream; a consumer stops at the first endOfStream.
type (
	producer func() (sent int)
	consumer func() receipt
)

const endOfStream = -1

// A receipt sums up what a consumer got. It is passed by value so that it stays
// in registers.
type receipt struct {
	count    int
	sum      int
	disorder int // zero as long as the nth item was n
}

func (r receipt) with(item int) receipt {
	n := r.count + 1
	return receipt{count: n, sum: r.sum + item, disorder: r.disorder | (item ^ n)}
}

// runStreams runs so many producers, and as many consumers, on one queue.
func runStreams(t *harness.Trial, pairs int, produce producer, consume consumer) error {
	sent, received := make([]int, pairs), make([]receipt, pairs)
	var workers []harness.Worker
	for i := range pairs {
		workers = append(workers,
			func() int { sent[i] = produce(); return 0 },
			func() int { received[i] = consume(); return received[i].count })
	}
	t.Run(workers...)
	return checkStreams(sent, received)
}

// checkStreams checks order only for one pair, as several streams interleave.
func checkStreams(sent []int, received []receipt) error {
	var want, got receipt
	for _, n := range sent {
		want.count += n
		want.sum += int(int64(n) * int64(n+1) / 2)
	}
	for _, r := range received {
		got.count += r.count
		got.sum += r.sum
	}
	switch {
	case got.count != want.count:
		return fmt.Errorf("sent %d items, received %d", want.count, got.count)
	case got.sum != want.sum:
		return fmt.Errorf("sent items that sum to %d, received %d", want.sum, got.sum)
	case len(sent) == 1 && received[0].disorder != 0:
		return errors.New("items arrived out of order")
	}
	return nil
}
