package scenario

import (
	"runtime"

	"github.com/kernsync/kernsync/stress/internal/torture"
)

// An item is what travels through a queue. It is several words long, so that it
// can tear, and holds a pointer, so that the queue has to clear its slot.
type item struct {
	from     *source
	seq      int
	checksum uint64
}

// A source is the run of items that one sender sends.
type source struct {
	salt  uint64
	items []item
}

func newSource(w *torture.Worker, count int) *source {
	s := &source{salt: w.Rand.Uint64(), items: make([]item, count)}
	for seq := range s.items {
		s.items[seq] = item{from: s, seq: seq, checksum: s.checksum(seq)}
	}
	return s
}

func (s *source) checksum(seq int) uint64 { return scramble(s.salt + uint64(seq)) }

func (it item) intact() bool { return it.from != nil && it.checksum == it.from.checksum(it.seq) }

// A mover sends or receives a prefix of batch, without waiting, and returns its length.
type mover func(batch []item) int

// moveAll moves all of items, in batches of random length up to maxBatch.
func moveAll(w *torture.Worker, items []item, maxBatch int, move mover) {
	for len(items) > 0 {
		batch := items[:min(1+w.Rand.IntN(maxBatch), len(items))]
		w.Await(func() bool {
			n := move(batch)
			items = items[n:]
			return n > 0
		})
		// Two sides that share a core would otherwise take turns to fill and
		// drain the whole ring, and no transfer would straddle its end.
		if w.OneIn(8) {
			runtime.Gosched()
		}
	}
}

// checkDelivery checks what each receiver got: every item intact, each source's
// items in order, and none twice. Given as many items as were sent, it follows
// that none was lost.
func checkDelivery(w *torture.Worker, receivers [][]item) {
	delivered := make(map[*source][]bool)
	for _, received := range receivers {
		next := make(map[*source]int)
		for i, it := range received {
			if !it.intact() {
				w.Fatalf("corrupt item at position %d: %+v does not match its checksum", i, it)
			}
			if delivered[it.from] == nil {
				delivered[it.from] = make([]bool, len(it.from.items))
			}
			if delivered[it.from][it.seq] {
				w.Fatalf("item %d was delivered twice", it.seq)
			}
			if it.seq < next[it.from] {
				w.Fatalf("out of order: item %d arrived after item %d", it.seq, next[it.from]-1)
			}
			delivered[it.from][it.seq], next[it.from] = true, it.seq+1
		}
	}
}
