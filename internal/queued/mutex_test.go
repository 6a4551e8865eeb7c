package queued

import (
	"testing"
	"time"

	"github.com/kernsync/kernsync/internal/testing/testkit"
)

func TestMutexTurnsQuietAndBack(t *testing.T) {
	var m Mutex
	takeTurn := func() { m.Lock(); defer m.Unlock() }
	for range 3 {
		for range quiet / oneUnlock {
			takeTurn()
		}
		for range 3 {
			takeTurn()
			// Were the count to go on, it would wrap.
			if state := m.state.ReadOnce(); state != quiet {
				t.Fatalf("the state is %#x, want it to rest at %#x", state, quiet)
			}
		}

		m.Lock()
		waiter := testkit.Go(m.Lock)
		testkit.AwaitParked(t, 1)
		if state := m.state.ReadOnce(); state != occupied|asleep {
			t.Fatalf("with a sleeper the state is %#x, want %#x", state, occupied|asleep)
		}
		m.Unlock()
		testkit.Wait(t, waiter)
		m.Unlock()
	}
}

// Otherwise a long line would stay overdue, and the lock would be handed over at every turn.
func TestReservationEndsWithItsWaiter(t *testing.T) {
	var m Mutex
	m.Lock()
	first := testkit.Go(m.Lock)
	testkit.AwaitParked(t, 1)
	second := testkit.Go(m.Lock)
	testkit.AwaitParked(t, 2)
	time.Sleep(2 * patience)
	if m.line().reserveIfOverdue(); !m.line().isReserved() {
		t.Error("the lock is not reserved for an overdue waiter")
	}
	m.Unlock()
	if testkit.Wait(t, first); m.line().isReserved() {
		t.Error("the next waiter has inherited the reservation")
	}
	m.Unlock()
	testkit.Wait(t, second)
}
