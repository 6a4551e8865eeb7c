//go:build !kernsync_model

package wait

import (
	"sync"

	"github.com/kernsync/kernsync/internal/race"
)

// A mutex is the bare means of parking a lock's waiter. It is no channel,
// because a pooled channel must not cross a testing/synctest bubble. The race
// detector does not see it.
type mutex struct{ mu sync.Mutex }

func (m *mutex) lock() {
	race.Disable()
	m.mu.Lock()
	race.Enable()
}

func (m *mutex) unlock() {
	race.Disable()
	m.mu.Unlock()
	race.Enable()
}
