package torture

import (
	"fmt"
	"sync/atomic"

	"github.com/kernsync/kernsync/stress/internal/topology"
)

// A placement binds one copy of a two-party scenario to a pair of CPUs.
type placement struct {
	pair    topology.Pair
	teams   []team
	workers int            // added by Go so far
	bound   [2]atomic.Bool // a goroutine has run there
	running atomic.Int32
}

// on returns body bound to the CPU of a party. With no placement it returns body as it is.
func (p *placement) on(party int, body func()) func() {
	if p == nil {
		return body
	}
	return func() {
		undo, bound := topology.Bind(p.pair[party%2])
		defer undo()
		if bound {
			p.bound[party%2].Store(true)
		}
		p.running.Add(1)
		defer p.running.Add(-1)
		body()
	}
}

// onNext is on for the copy's next worker.
func (p *placement) onNext(body func()) func() {
	if p == nil {
		return body
	}
	p.workers++
	return p.on(p.workers-1, body)
}

// met reports whether the two CPUs have done checked work together.
func (p *placement) met() bool {
	var ops uint64
	for _, t := range p.teams {
		ops += t.ops()
	}
	return ops > 0 && p.bound[0].Load() && p.bound[1].Load()
}

// involved returns the CPUs to name for a violation that the calling goroutine has seen.
func (p *placement) involved() []int {
	if p != nil {
		return p.pair[:]
	}
	return currentCPU()
}

func currentCPU() []int {
	if id, known := topology.Current(); known {
		return []int{id}
	}
	return nil
}

// stuckCPUs returns the first pair on which workers are still running, or nil.
func (t *Trial) stuckCPUs() []int {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, p := range t.placements {
		if p.running.Load() > 0 {
			return p.pair[:]
		}
	}
	return nil
}

// NameCPUs writes one or two CPUs in words.
func NameCPUs(ids []int) string {
	if len(ids) == 1 {
		return fmt.Sprint("CPU ", ids[0])
	}
	return fmt.Sprintf("CPUs %d and %d", ids[0], ids[1])
}
