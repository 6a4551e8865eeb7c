package spinlock

import (
	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/race"
)

// trying hides a TryLock from the race detector, to which its CompareAndSwap would
// look like a release. The function that it returns acquires word if it was taken.
func trying(word *arch.Uint32, taken *bool) (end func()) {
	race.Disable()
	return func() {
		race.Enable()
		if *taken {
			race.Acquire(word)
		}
	}
}
