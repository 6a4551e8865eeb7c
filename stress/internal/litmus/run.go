package litmus

import (
	"context"
	"math/rand/v2"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/kernsync/kernsync/arch"
)

// Threads drift apart, and only rounds that overlap can tell anything. So they meet
// again after this many.
const batch = 64

type histogram [256]uint64

// run executes rounds until ctx is done, and at least one batch.
func (p *program) run(ctx context.Context) *histogram {
	var (
		rounds  = new([batch]memory)
		seen    = make([][batch]outcome, len(p.threads))
		counts  = new(histogram)
		meeting = meeting{parties: uint32(len(p.threads))}
		over    bool
		threads sync.WaitGroup
	)
	for id, ops := range p.threads {
		threads.Go(func() {
			for meeting.await(); !over; meeting.await() {
				// Whoever arrived last leaves first. Vary that lead, or it might never suit.
				for range rand.IntN(32) {
					arch.CPURelax()
				}
				var own [batch]outcome
				for i := range rounds {
					own[i] = rounds[i].execute(ops)
				}
				seen[id] = own
				if meeting.await() { // so the memory starts out in the cache of each by turns
					p.tally(rounds, seen, counts)
					over = ctx.Err() != nil
				}
			}
		})
	}
	threads.Wait()
	return counts
}

func (p *program) tally(rounds *[batch]memory, seen [][batch]outcome, counts *histogram) {
	for i := range rounds {
		o := rounds[i].execute(p.final)
		for id := range seen {
			o |= seen[id][i]
		}
		counts[o]++
		rounds[i][0].word, rounds[i][1].word = 0, 0
	}
}

// A meeting lines the threads up. It spins, since waking from a sleep would scatter them.
type meeting struct {
	parties  uint32
	arrivals atomic.Uint32
	held     atomic.Uint32 // meetings completed
}

// await reports true to the last to arrive.
func (m *meeting) await() (last bool) {
	held := m.held.Load()
	if m.arrivals.Add(1) == m.parties {
		m.arrivals.Store(0)
		m.held.Add(1)
		return true
	}
	for looks := 1; m.held.Load() == held; looks++ {
		if looks%4096 == 0 {
			runtime.Gosched()
		}
	}
	return false
}
