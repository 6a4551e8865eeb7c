package wait

// A parker puts one goroutine to sleep. Its mutex serves as a semaphore: it
// stays locked, so that locking it again blocks until the waker unlocks it.
type parker struct {
	sema  mutex
	armed bool
	parks parkCount
}

// arm must come before the sleeper announces itself.
//
//go:norace
func (p *parker) arm() {
	if !p.armed {
		p.sema.lock()
		p.armed = true
	}
}

// park returns after one unpark, which may come first.
func (p *parker) park() {
	p.parks.note()
	p.sema.lock()
}

func (p *parker) unpark() { p.sema.unlock() }
