package wait

// A Cond is a sync.Cond whose waits can be cancelled. Its methods are called with
// the Mutex held. The zero value is ready to use, and holds a channel only from a Wait
// to the next Broadcast.
type Cond struct{ changed *tokens }

// Wait unlocks mu, sleeps until Broadcast or until done is closed, and locks mu
// again. It reports false in the second case.
func (c *Cond) Wait(mu *Mutex, done <-chan struct{}) bool {
	if c.changed == nil {
		c.changed = new(tokens)
		c.changed.init(0)
	}
	changed := c.changed
	mu.Unlock()
	woken := changed.awaitClose(done)
	mu.Lock()
	return woken
}

// Broadcast wakes all who wait.
func (c *Cond) Broadcast() {
	if c.changed != nil {
		close(c.changed.ch)
		c.changed = nil
	}
}
