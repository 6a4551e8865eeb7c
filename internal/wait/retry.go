package wait

// A Retries paces one call's attempts at a lock-free step. The zero value is ready to use.
type Retries struct{ lost, stalled uint8 }

// Lost follows a lost race. It stays away, for longer each time, so that the winner gets
// some use out of the cache line.
func (r *Retries) Lost() {
	relax(firstPause << r.lost)
	if firstPause<<r.lost < lastPause {
		r.lost++
	}
}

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
