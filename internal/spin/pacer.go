package spin

import "time"

// A Pacer decides how the callers on one side of a queue spin when they find it empty or full.
// Any number of goroutines may use it.
//
// Sleeping costs the queue nothing for as long as the other side can go on. So a side spins only
// once the other has had to sleep too, which shows that the two are taking turns on one core. It
// stops when a spin fails.
//
// A receiver that sleeps while its sender carries on is left waiting for the sender's P. It learns
// that from finding a backlog when it wakes, and then asks to be woken urgently.
type Pacer struct {
	keen     hint // 1 while spinning is thought to pay
	urgent   hint // how many more wake-ups are to be
	spinners hint
	gather   int32 // nanoseconds between looks
}

// Init says, before first use, how many items the queue holds.
func (p *Pacer) Init(capacity int) {
	// No side moves an item in less, so the other does not run out of room or items meanwhile.
	const perItem = 2 * time.Nanosecond
	const longest = Limit / 4
	p.gather = int32(max(time.Duration(min(capacity, int(longest/perItem)))*perItem, lookInterval))
}

// PeerSleeps tells the Pacer that a caller on the other side is about to sleep.
func (p *Pacer) PeerSleeps() {
	p.keen.store(1)
	p.urgent.store(0)
}

// Woke tells the Pacer whether a receiver found more than the item for which it was woken.
func (p *Pacer) Woke(toBacklog bool) {
	const urgentWakes = 16 // they leave no backlog, so only a slow one now and then shows that they are needed
	if toBacklog && !p.IsKeen() {
		p.urgent.store(urgentWakes)
	} else if left := p.urgent.load(); left > 0 {
		p.urgent.store(left - 1)
	}
}

// IsUrgent reports whether a receiver that is about to sleep should ask to be woken urgently.
func (p *Pacer) IsUrgent() bool { return p.urgent.load() > 0 }

// IsKeen reports whether Poll may spin.
func (p *Pacer) IsKeen() bool { return p.keen.load() != 0 }

// Poll follows a look that failed. It calls ready for a while, if that is worth it, and reports
// whether it answered true. If not, the caller should sleep.
func (p *Pacer) Poll(ready func() bool) bool {
	if !p.IsKeen() || !Free() {
		return false
	}
	ok := p.spinners.add(1) <= MaxSpinners && p.poll(ready)
	p.spinners.add(-1)
	return ok
}

func (p *Pacer) poll(ready func() bool) bool {
	gather := time.Duration(p.gather)
	for rounds, left := roundsIn(gather), Limit; left > 0; left -= gather {
		if pauses(rounds); ready() {
			return true
		}
	}
	p.keen.store(0)
	return false
}

// Gather is for a caller whose last look found little. It stays away, so that the other side keeps
// its cache lines and the next look finds more.
func (p *Pacer) Gather() {
	if p.IsKeen() && Free() {
		pauses(roundsIn(time.Duration(p.gather)))
	}
}

// StayAway is for a caller that has run into the other side halfway through a slot. It pauses for longer
// the more the queue holds.
func (p *Pacer) StayAway() { For(max(2*time.Duration(p.gather), backoff)) }
