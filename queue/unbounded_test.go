package queue

import (
	"runtime"
	"slices"
	"testing"
	"weak"

	"github.com/kernsync/kernsync/internal/model"
	"github.com/kernsync/kernsync/internal/race"
	"github.com/kernsync/kernsync/internal/testing/testkit"
)

func eachUnbounded(t *testing.T, f func(*testing.T, *unbounded[int])) {
	t.Run("MPSC", func(t *testing.T) { f(t, &NewMPSC[int]().unbounded) })
	t.Run("SPMC", func(t *testing.T) { f(t, &NewSPMC[int]().unbounded) })
}

func (c *chain[T]) ringSizes() (sizes []int) {
	for s := follow(&c.first); s != nil; s = follow(&s.next) {
		sizes = append(sizes, len(s.slots.array))
	}
	return sizes
}

func TestSendersStopYieldingToReceiversThatDoNotCome(t *testing.T) {
	const limit = 16
	q := smallChain[int](false)
	grow := func(rings int) (yields uint32) {
		q.SendBatch(t.Context(), make([]int, rings*q.chain.kept))
		return follow(&q.chain.first).vainYields.ReadOnce()
	}
	if got := grow(4); got != 3 {
		t.Errorf("%d yields for three new rings, want 3", got)
	}
	if got := grow(3 * limit); got != limit {
		t.Errorf("%d yields in vain, want %d", got, limit)
	}
	q.RecvBatch(t.Context(), make([]int, q.chain.kept+1))
	if got := grow(1); got != 1 {
		t.Errorf("%d yields for a new ring after the receiver has moved on, want 1", got)
	}
}

func TestGrowingBacklogLetsTheReceiverRun(t *testing.T) {
	testkit.SetProcs(t, 1)
	q := smallChain[int](false)
	receiver := testkit.Go(func() { q.Recv(t.Context()) })
	q.SendBatch(t.Context(), make([]int, 8*q.chain.kept)) // the scheduler may pass over a yield or two
	if !receiver.Done() {
		t.Error("the sender kept the only P")
	}
	testkit.Wait(t, receiver)
}

func TestHowChainsGrow(t *testing.T) {
	mpsc, spmc, burst := NewMPSC[int](), NewSPMC[int](), make([]int, 3*1024+1)
	mpsc.SendBatch(t.Context(), burst)
	spmc.SendBatch(t.Context(), burst)
	if got, want := mpsc.chain.ringSizes(), []int{64, 128, 256, 512, 1024, 1024, 1024}; !slices.Equal(got, want) {
		t.Errorf("MPSC has rings of %v, want %v", got, want)
	}
	if got, want := spmc.chain.ringSizes(), []int{64, 128, 256, 512, 1024, 2048}; !slices.Equal(got, want) {
		t.Errorf("SPMC has rings of %v, want %v", got, want)
	}
}

func TestEmptyUnboundedQueuesAreSmall(t *testing.T) {
	type large [64 << 10]byte
	for name, c := range map[string]struct{ got, limit int }{
		"MPSC of ints":        {testkit.Footprint(NewMPSC[int]), 3 << 10},
		"SPMC of ints":        {testkit.Footprint(NewSPMC[int]), 3 << 10},
		"MPSC of large items": {testkit.Footprint(NewMPSC[large]), 3 * len(large{})},
		"SPMC of large items": {testkit.Footprint(NewSPMC[large]), 3 * len(large{})},
	} {
		if c.got > c.limit {
			t.Errorf("an empty %s takes %d bytes, want at most %d", name, c.got, c.limit)
		}
	}
}

func TestRecvBatchSpansRings(t *testing.T) {
	eachUnbounded(t, func(t *testing.T, q *unbounded[int]) {
		batch := make([]int, 5000)
		q.SendBatch(t.Context(), batch)
		if n, err := q.RecvBatch(t.Context(), batch); n != len(batch) || err != nil {
			t.Errorf("RecvBatch = %d, %v; want all %d", n, err, len(batch))
		}
	})
}

// No call follows the one that takes the last item.
func TestDrainedBurstIsGivenBack(t *testing.T) {
	eachUnbounded(t, func(t *testing.T, q *unbounded[int]) {
		const burst = 20_000
		var rings []weak.Pointer[slot[int]]
		testkit.Run(t, func() {
			q.SendBatch(t.Context(), make([]int, burst))
			for s := follow(&q.chain.first); s != nil; s = follow(&s.next) {
				rings = append(rings, weak.Make(&s.slots.array[0]))
			}
			for range burst {
				q.TryRecv()
			}
		})
		if got := q.chain.ringSizes(); !slices.Equal(got, []int{1024}) {
			t.Fatalf("rings of %v remain, want one of 1024", got)
		}
		testkit.Eventually(t, "the other rings to be collected", func() bool {
			runtime.GC()
			rings = slices.DeleteFunc(rings, func(r weak.Pointer[slot[int]]) bool { return r.Value() == nil })
			return len(rings) <= 1
		})
		runtime.KeepAlive(q)
	})
}

func TestAllocationIsRare(t *testing.T) {
	if race.Enabled || model.Enabled {
		t.Skip("this build makes arguments escape")
	}
	eachUnbounded(t, func(t *testing.T, q *unbounded[int]) {
		for burst, limit := range map[int]float64{1: 0, 1024: 0, 1025: 0.01, 10_000: 0.01} {
			allocs := testing.AllocsPerRun(10, func() {
				for i := range burst {
					q.TrySend(i)
				}
				for range burst {
					q.TryRecv()
				}
			})
			if allocs/float64(burst) > limit {
				t.Errorf("%v allocations for a burst of %d, want at most %v an item", allocs, burst, limit)
			}
		}
	})
}

func TestUnboundedSendPassesStalledPeers(t *testing.T) {
	eachUnbounded(t, func(t *testing.T, q *unbounded[int]) {
		first := follow(&q.chain.first)
		q.TrySend(1)
		first.head.Add(step)      // a receiver that never empties its slot
		first.tail.word.Add(step) // and a sender that never fills its own
		testkit.Run(t, func() {
			if n, err := q.SendBatch(t.Context(), make([]int, 5000)); n != 5000 || err != nil {
				t.Errorf("SendBatch = %d, %v", n, err)
			}
		})
	})
}
