package main

import (
	"errors"
	"fmt"
	"sync/atomic"
)

// As for Chan, ours pass the trial's context, and channels use plain sends and receives.
func queueRows() (rows []row) {
	for _, rowFor := range []func(int) row{mpmcRow, mpmcTryRow, mpmcBatchRow, mpscRow, spmcRow, broadcastRow, linkedRow, stackRow} {
		for _, goroutines := range []int{1, 4, 64} {
			r := rowFor(goroutines)
			r.name = fmt.Sprintf("queue/%s-%d", r.name, goroutines)
			rows = append(rows, r)
		}
	}
	return rows
}

func mpmcRow(n int) row {
	least := map[int]float64{1: 1, 4: 3, 64: 1.5}[n]
	return row{
		name:  "mpmc",
		work:  fmt.Sprintf("an int by Send and Recv, with %d a side, at capacity 1,024", n),
		ours:  []contender{mpmcStreams(n)},
		peers: []contender{channelFan(n, n)},
		goals: []goal{floor.atLeast(least, rate, channel), noAllocation, aim.atLeast(4, rate, channel)},
	}
}

func mpmcTryRow(n int) row {
	return row{
		name:   "mpmc-try",
		work:   fmt.Sprintf("an int by TrySend and TryRecv, with %d a side", n),
		ours:   []contender{mpmcTryStreams(n, stayAway())},
		peers:  []contender{xsyncMPMCStreams(n, stayAway())},
		cPeers: cMPMCStreams(n, n, stayAway()),
		goals:  []goal{floor.atLeast(0.8, rate, xsyncMPMC), noAllocation, aim.atLeast(2, rate, xsyncMPMC)},
	}
}

func mpmcBatchRow(n int) row {
	return row{
		name:  "mpmc-batch",
		work:  fmt.Sprintf("an int, 64 at a time, with %d a side (a channel has only one at a time)", n),
		ours:  []contender{mpmcBatchStreams(n)},
		peers: []contender{channelFan(n, n)},
		goals: []goal{floor.atLeast(8, rate, channel), noAllocation, aim.atLeast(20, rate, channel)},
	}
}

func mpscRow(n int) row {
	return row{
		name:  "mpsc",
		work:  fmt.Sprintf("an int from %d to 1 (only the channel is bounded)", n),
		ours:  []contender{mpscFan(n)},
		peers: []contender{channelFan(n, 1), xsyncUMPSCFan(n)},
		goals: []goal{floor.atLeast(1.5, rate, channel), floor.atLeast(0.9, rate, xsyncUMPSC), noAllocation, aim.atLeast(2, rate, xsyncUMPSC)},
	}
}

func spmcRow(n int) row {
	return row{
		name:  "spmc",
		work:  fmt.Sprintf("an int from 1 to one of %d (only the channel is bounded)", n),
		ours:  []contender{spmcFan(n)},
		peers: []contender{channelFan(1, n)},
		goals: []goal{floor.atLeast(1.5, rate, channel), noAllocation, aim.atLeast(4, rate, channel)},
	}
}

func broadcastRow(n int) row {
	return row{
		name:  "broadcast",
		work:  fmt.Sprintf("an int from %d to each of 3 (the channels keep no common order)", n),
		ours:  []contender{broadcastStreams(n)},
		peers: []contender{channelBroadcast(n)},
		goals: []goal{floor.atLeast(3, rate, threeChannels), noAllocation, aim.atLeast(10, rate, threeChannels)},
	}
}

// Linked and Stack are for reading, and have no goals.
func linkedRow(n int) row {
	return row{
		name:  "linked",
		work:  fmt.Sprintf("a Push and a Pop, in one of %d goroutines", n),
		ours:  []contender{linkedTurns(n)},
		peers: []contender{channelTurns(n)},
	}
}

func stackRow(n int) row {
	return row{
		name:  "stack",
		work:  fmt.Sprintf("a Push and a Pop, in one of %d goroutines", n),
		ours:  []contender{stackTurns(n)},
		peers: []contender{lockedSliceTurns(n)},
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
func (f fan) run(t *trial) (sent []int, received []receipt) {
	var stopped atomic.Int32
	var workers []worker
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
	return t.run(workers...)[:f.producers], received
}

// runShared is for consumers that share out the items.
func (f fan) runShared(t *trial) error {
	sent, received := f.run(t)
	if len(received) > 1 {
		received[0].disorder = 0 // it has gaps
	}
	return checkStreams(sent, received)
}

// runCopied is for consumers that each get every item.
func (f fan) runCopied(t *trial) (err error) {
	sent, received := f.run(t)
	for i := range received {
		err = errors.Join(err, checkStreams(sent, received[i:i+1]))
	}
	return err
}

// runTurns runs n goroutines that each push 1, 2, 3 and so on, and pop after each push.
func runTurns(t *trial, n int, turns consumer) error {
	received, workers := make([]receipt, n), make([]worker, n)
	for i := range workers {
		workers[i] = func() int { received[i] = turns(); return received[i].count }
	}
	return checkStreams(t.run(workers...), received)
}
