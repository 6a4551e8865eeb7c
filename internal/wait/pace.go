package wait

// A Pacer decides how one side of a queue waits when it has used up what it saw
// last time. It belongs to that side. The zero value is ready to use.
//
// Each look at the other side's counter takes a cache line from it, so looking
// eagerly slows the very goroutine that is awaited. And spinning helps only while
// that goroutine is running on another core.
type Pacer struct {
	stride  Stride
	least   uint32 // the least that a look has found, which is taken for one message
	trickle bool   // the last look found several messages, but not a good batch
	skip    uint8  // waits left to go straight to sleep
	penalty uint8  // how many to skip after the next spin that fails
}

// With this, a spin that always fails adds a hundredth of its cost to a wait.
const maxPenalty = 127

// Poll looks for a while, and reports whether look found anything. If not, the
// caller should sleep. A look that finds a lone message, or enough, or some
// hundreds of messages, is followed by the next without delay.
func (p *Pacer) Poll(enough uint32, look func() uint32) bool {
	var found uint32
	if p.trickle {
		p.stride.Pause(func() int {
			found = look()
			return int(found / p.least)
		})
	}
	if found == 0 {
		found = look()
	}
	if found == 0 {
		p.spin(func() bool {
			found = look()
			return found > 0
		})
	}
	if found > 0 && (p.least == 0 || found < p.least) {
		p.least = found
	}
	p.trickle = p.least < found && found < enough && found/p.least < 2*plenty
	return found > 0
}

// spin is Spin, but less and less often while it keeps failing.
func (p *Pacer) spin(ready func() bool) {
	switch {
	case p.skip > 0:
		p.skip--
	case Spin(ready):
		p.penalty /= 2
	default:
		p.skip = p.penalty
		p.penalty = min(2*p.penalty+1, maxPenalty)
	}
}
