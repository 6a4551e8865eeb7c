package main

import (
	"fmt"
	"slices"
)

// largeRing is ten times queueSize, rounded up to a power of two.
const largeRing = 16 * queueSize

// smallRing is too small to last while one side stays away.
const smallRing = 32

// scaleRows show whether the cost of an operation holds at ten times the usual size, and on a small ring.
func scaleRows() []row {
	away := stayAway()
	return []row{
		ringRow(largeRing, "scale/fifo-ring", "an int to another core, one at a time",
			fifoStream(away), xsyncSPSCStream(away), channelStreams(1)).against(onRing(largeRing, cSPSCRings(away)...)...),
		ringRow(largeRing, "scale/chan-ring", "an int by Send and Recv", chanPairs(1), channelPairs(1)),
		ringRow(largeRing, "scale/mpmc-ring", "an int by Send and Recv, with 4 a side", mpmcStreams(4), channelFan(4, 4)),
		ringRow(smallRing, "scale/chan-small", "an int by Send and Recv", chanPairs(1), channelPairs(1)),
		ringRow(smallRing, "scale/mpmc-small", "an int by Send and Recv, with 4 a side", mpmcStreams(4), channelFan(4, 4)),
		{
			name:  "scale/mpmc-640",
			work:  "an int by Send and Recv, with 640 a side",
			ours:  []contender{mpmcStreams(640)},
			peers: []contender{channelFan(640, 640), atUsualSize(mpmcStreams(64))},
		},
		{
			name:  "scale/chan-640-pairs",
			work:  "an int by Send and Recv, in one of 640 pairs with a queue each",
			ours:  []contender{chanPairs(640)},
			peers: []contender{channelPairs(640), atUsualSize(chanPairs(64))},
		},
		crowdRow("scale/spinlock-10000", spinMutexBench, syncMutexBench),
		crowdRow("scale/ticket-10000", ticketMutexBench, channelLockBench),
		crowdRow("scale/mcs-10000", mcsMutexBench, channelLockBench),
		largeMapRow("scale/map-10k", 1000),
	}
}

// hugeRows take longer to set up than all the others take to run.
func hugeRows() []row {
	return []row{largeMapRow("scale/map-10m", 1_000_000)}
}

const usualSizeSuffix = " at the usual size"

// atUsualSize makes one of ours a peer of its larger self.
func atUsualSize(c contender) contender { return contender{c.name + usualSizeSuffix, c.run} }

func onRing(size int, contenders ...contender) []contender {
	resized := slices.Clone(contenders)
	for i, c := range contenders {
		resized[i].run = func(t *trial) error {
			t.ringSize = size
			return c.run(t)
		}
	}
	return resized
}

func ringRow(size int, name, work string, ours contender, peers ...contender) row {
	return row{
		name:  name,
		work:  fmt.Sprintf("%s, at capacity %d", work, size),
		ours:  onRing(size, ours),
		peers: append(onRing(size, peers...), atUsualSize(ours)),
	}
}

func largeMapRow(name string, usualKeys int) row {
	r := mapRow(name, 10*usualKeys)
	r.peers = append(r.peers, atUsualSize(mapRow(name, usualKeys).ours[0]))
	r.goals = nil
	return r
}

// prolonged keeps the starting of a crowd, which is on the clock, a small part of the time.
func prolonged(c contender) contender {
	return contender{c.name, func(t *trial) error {
		t.length *= 5
		return c.run(t)
	}}
}

func crowdRow(name string, ours, peer lockBench) row {
	const usual, crowd = 1000, 10_000
	return row{
		name:  name,
		work:  fmt.Sprintf("lock, increment and unlock in %d goroutines", crowd),
		ours:  []contender{prolonged(ours.with(crowd))},
		peers: []contender{prolonged(peer.with(crowd)), atUsualSize(ours.with(usual))},
	}
}
