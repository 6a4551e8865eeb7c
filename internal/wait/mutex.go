package wait

import "github.com/kernsync/kernsync/internal/race"

// A Mutex guards the bookkeeping of a slow path. It is a sync.Mutex that the
// checker can schedule.
type Mutex struct{ mu mutex }

// Lock takes the lock, waiting for it.
func (m *Mutex) Lock() {
	m.mu.lock()
	race.Acquire(m)
}

// Unlock releases the lock.
func (m *Mutex) Unlock() {
	race.Release(m)
	m.mu.unlock()
}
