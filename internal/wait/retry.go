package wait

// Lost follows a lost race. It stays away, so that the winner gets some use out of the cache line.
func Lost() { relax(lastPause) }

// A Retries paces one call's attempts at a step that a peer holds up. The zero value is ready to use.
type Retries struct{ stalled uint8 }

// Stalled follows the finding that a peer is halfway through a step. If the peer is running,
// that is over within a cache miss or two; if not, only yielding helps.
func (r *Retries) Stalled() {
	if r.stalled < 2 && budget(1) > 0 {
		r.stalled++
		relax(firstPause)
	} else {
		Yield()
	}
}

// CaughtUp is Stalled for a caller that has run into the other side of a queue. Going on the moment
// that it can, it would do so again at the next slot.
func (r *Retries) CaughtUp(s *Stride, backlog func() int) {
	if r.stalled == 0 {
		s.Pause(backlog)
		r.stalled++
	} else {
		r.Stalled()
	}
}
