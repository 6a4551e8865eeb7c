package rows

import (
	"encoding/binary"
	"fmt"
	"sync/atomic"

	"github.com/kernsync/kernsync/bench/internal/harness"
)

const byteRate harness.Metric = "GB/s"

// limitRows measure the machine, with none of our code: what no queue can beat.
func limitRows() []harness.Row {
	return []harness.Row{
		{
			Name: "limit/round-trip",
			Work: "a cache line to another core and back",
			Ours: []harness.Contender{{Name: "one word", Run: harness.ProbeRoundTrip}},
		},
		crossingRow("limit/bytes-8k", 8<<10), // the usual ring of ints
		crossingRow("limit/bytes-64k", 64<<10),
		crossingRow("limit/bytes-1m", 1<<20),
	}
}

// Blocks are large so that handing them over costs little beside copying them.
const blocksPerBuffer = 4

func crossingRow(name string, bufferBytes int) harness.Row {
	blockBytes := bufferBytes / blocksPerBuffer
	return harness.Row{
		Name: name,
		Work: fmt.Sprintf("%d KiB copied into a buffer of %d KiB by one core, and out by another", blockBytes>>10, bufferBytes>>10),
		Ours: []harness.Contender{{Name: "copy", Run: func(t *harness.Trial) error { return crossBlocks(t, blockBytes) }}},
	}
}

// crossBlocks sends a stream whose items are the last words of blocks.
func crossBlocks(t *harness.Trial, blockBytes int) error {
	buffer := make([]byte, blocksPerBuffer*blockBytes)
	block := func(n int64) []byte { return buffer[int(n%blocksPerBuffer)*blockBytes:][:blockBytes] }
	outgoing, incoming := make([]byte, blockBytes), make([]byte, blockBytes)
	filled, drained := harness.Isolated[atomic.Int64](), harness.Isolated[atomic.Int64]()
	lastWord := blockBytes - 8

	send := func(item int) {
		n := filled.Load()
		harness.AwaitChange(drained, n-blocksPerBuffer)
		binary.LittleEndian.PutUint64(outgoing[lastWord:], uint64(item))
		copy(block(n), outgoing)
		filled.Store(n + 1)
	}
	produce := func() (sent int) {
		for t.Wants(sent) {
			sent++
			send(sent)
		}
		send(endOfStream)
		return sent
	}
	consume := func() (got receipt) {
		for n := int64(0); ; n++ {
			harness.AwaitChange(filled, n)
			copy(incoming, block(n))
			drained.Store(n + 1)
			item := int(binary.LittleEndian.Uint64(incoming[lastWord:]))
			if item == endOfStream {
				return got
			}
			got = got.with(item)
		}
	}
	err := runStreams(t, 1, produce, consume)
	t.Record(byteRate, float64(blockBytes)/t.Sample[harness.TimePerOp])
	return err
}
