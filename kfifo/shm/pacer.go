package shm

import "github.com/kernsync/kernsync/internal/spin"

// A pacer decides how one side spins when it has used up what it saw last time. Go's scheduler knows
// nothing of a peer in another process, so it goes by how its own spins have fared.
type pacer struct {
	least   uint32 // the least that a look has found, which is taken for one record
	trickle bool   // the last look found several records, but not a good batch
	skip    uint8  // waits left to go straight to sleep
	penalty uint8  // how many to skip after the next spin that fails
}

const (
	// With this, a spin that always fails adds a hundredth of its cost to a wait.
	maxPenalty = 127
	// Over this many records, the few misses that a look costs no longer matter.
	goodBatch = 256
)

// poll looks for a while, and reports whether look found anything. If not, the caller should sleep. After
// a trickle it first stays away, since each look takes a cache line from the peer.
func (p *pacer) poll(enough uint32, look func() uint32) bool {
	if p.trickle {
		spin.For(2 * spin.Step)
	}
	found := look()
	if found == 0 {
		p.spin(func() bool {
			found = look()
			return found > 0
		})
	}
	if found > 0 && (p.least == 0 || found < p.least) {
		p.least = found
	}
	p.trickle = p.least < found && found < enough && found/p.least < goodBatch
	return found > 0
}

// spin spins less and less often while it keeps failing.
func (p *pacer) spin(ready func() bool) {
	switch {
	case p.skip > 0:
		p.skip--
	case spin.Until(spin.Step, ready):
		p.penalty /= 2
	default:
		p.skip = p.penalty
		p.penalty = min(2*p.penalty+1, maxPenalty)
	}
}
