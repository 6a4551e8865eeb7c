package park

import "github.com/kernsync/kernsync/internal/race"

// A Cond is a sync.Cond whose waits can be cancelled. Its methods are called with the Mutex held.
// The zero value is ready to use.
type Cond struct{ queue Queue[struct{}] }

// Wait unlocks mu, sleeps until Broadcast or until done is closed, and locks mu again. It reports
// false in the second case.
func (c *Cond) Wait(mu *Mutex, done <-chan struct{}) bool {
	w := plainWaiters.Get(KindHere())
	race.Disable()
	c.queue.Push(w)
	race.Enable()
	mu.Unlock()
	woken := c.queue.Await(mu, w, done)
	plainWaiters.Put(w)
	mu.Lock()
	return woken
}

// Broadcast wakes all who wait.
func (c *Cond) Broadcast() {
	race.Disable()
	sleepers := c.queue.RemoveAll()
	race.Enable()
	sleepers.Wake()
}
