package rows

import (
	"fmt"
	"slices"

	"github.com/kernsync/kernsync/bench/internal/harness"
)

// largeRing is ten times harness.QueueSize, rounded up to a power of two.
const largeRing = 16 * harness.QueueSize

// smallRing is too small to last while one side stays away.
const smallRing = 32

// scaleRows show whether the cost of an operation holds at ten times the usual size, and on a small ring.
func scaleRows() []harness.Row {
	away := stayAway()
	return []harness.Row{
		ringRow(largeRing, "scale/fifo-ring", "an int to another core, one at a time",
			fifoStream(away), xsyncSPSCStream(away), channelStreams(1)).Against(onRing(largeRing, cSPSCRings(away)...)...),
		ringRow(largeRing, "scale/chan-ring", "an int by Send and Recv", chanPairs(1), channelPairs(1)),
		ringRow(largeRing, "scale/mpmc-ring", "an int by Send and Recv, with 4 a side", mpmcStreams(4), channelFan(4, 4)),
		ringRow(smallRing, "scale/chan-small", "an int by Send and Recv", chanPairs(1), channelPairs(1)),
		ringRow(smallRing, "scale/mpmc-small", "an int by Send and Recv, with 4 a side", mpmcStreams(4), channelFan(4, 4)),
		{
			Name:  "scale/mpmc-640",
			Work:  "an int by Send and Recv, with 640 a side",
			Ours:  []harness.Contender{mpmcStreams(640)},
			Peers: []harness.Contender{channelFan(640, 640), atUsualSize(mpmcStreams(64))},
		},
		{
			Name:  "scale/chan-640-pairs",
			Work:  "an int by Send and Recv, in one of 640 pairs with a queue each",
			Ours:  []harness.Contender{chanPairs(640)},
			Peers: []harness.Contender{channelPairs(640), atUsualSize(chanPairs(64))},
		},
		crowdRow("scale/spinlock-10000", spinMutexBench, syncMutexBench),
		crowdRow("scale/ticket-10000", ticketMutexBench, channelLockBench),
		crowdRow("scale/mcs-10000", mcsMutexBench, channelLockBench),
		largeMapRow("scale/map-10k", 1000),
	}
}

// Huge returns the rows that take longer to set up than all the others take to run.
func Huge() []harness.Row {
	return []harness.Row{largeMapRow("scale/map-10m", 1_000_000)}
}

const usualSizeSuffix = " at the usual size"

// atUsualSize makes one of ours a peer of its larger self.
func atUsualSize(c harness.Contender) harness.Contender {
	return harness.Contender{Name: c.Name + usualSizeSuffix, Run: c.Run}
}

func onRing(size int, contenders ...harness.Contender) []harness.Contender {
	resized := slices.Clone(contenders)
	for i, c := range contenders {
		resized[i].Run = func(t *harness.Trial) error {
			t.RingSize = size
			return c.Run(t)
		}
	}
	return resized
}

func ringRow(size int, name, work string, ours harness.Contender, peers ...harness.Contender) harness.Row {
	return harness.Row{
		Name:  name,
		Work:  fmt.Sprintf("%s, at capacity %d", work, size),
		Ours:  onRing(size, ours),
		Peers: append(onRing(size, peers...), atUsualSize(ours)),
	}
}

func largeMapRow(name string, usualKeys int) harness.Row {
	r := mapRow(name, 10*usualKeys)
	r.Peers = append(r.Peers, atUsualSize(mapRow(name, usualKeys).Ours[0]))
	r.Goals = nil
	return r
}

// prolonged keeps the starting of a crowd, which is on the clock, a small part of the time.
func prolonged(c harness.Contender) harness.Contender {
	return harness.Contender{Name: c.Name, Run: func(t *harness.Trial) error {
		t.Length *= 5
		return c.Run(t)
	}}
}

func crowdRow(name string, ours, peer lockBench) harness.Row {
	const usual, crowd = 1000, 10_000
	return harness.Row{
		Name:  name,
		Work:  fmt.Sprintf("lock, increment and unlock in %d goroutines", crowd),
		Ours:  []harness.Contender{prolonged(ours.with(crowd))},
		Peers: []harness.Contender{prolonged(peer.with(crowd)), atUsualSize(ours.with(usual))},
	}
}
