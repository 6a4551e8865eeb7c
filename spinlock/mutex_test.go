package spinlock

import (
	"testing"

	"github.com/kernsync/kernsync/internal/testkit"
)

func TestMutexTurnsQuietAndBack(t *testing.T) {
	var m Mutex
	for range 3 {
		for range quiet / oneUnlock {
			m.Lock()
			m.Unlock()
		}
		for range 3 {
			m.Lock()
			m.Unlock()
			// Were the count to go on, it would wrap.
			if state := m.state.ReadOnce(); state != quiet {
				t.Fatalf("the state is %#x, want it to rest at %#x", state, quiet)
			}
		}

		m.Lock()
		waiter := testkit.Go(m.Lock)
		testkit.AwaitParked(t, 1)
		if state := m.state.ReadOnce(); state != sleeping {
			t.Fatalf("with a sleeper the state is %#x, want %#x", state, sleeping)
		}
		m.Unlock()
		testkit.Wait(t, waiter)
		m.Unlock()
	}
}
