package mcs_test

import (
	"testing"

	"github.com/kernsync/kernsync/internal/testing/locktest"
	"github.com/kernsync/kernsync/internal/testing/testkit"
	"github.com/kernsync/kernsync/mcs"
)

// All mutexes share one pool of nodes and one marker for the holder.
func TestMutexesAreIndependent(t *testing.T) {
	const goroutines = 6
	rounds := testkit.Scale(3000)
	var accounts [3]struct {
		mu      mcs.Mutex
		entries int
	}
	testkit.Run(t, testkit.Copies(goroutines, func() {
		for range rounds {
			accounts[0].mu.Lock()
			for i := range accounts { // hand over hand
				accounts[i].entries++
				if i+1 < len(accounts) {
					accounts[i+1].mu.Lock()
				}
				accounts[i].mu.Unlock()
			}
		}
	})...)
	for i := range accounts {
		if got, want := accounts[i].entries, goroutines*rounds; got != want {
			t.Errorf("lock %d saw %d entries, want %d", i, got, want)
		}
	}
}

func TestMutex(t *testing.T) {
	locktest.Run(t, locktest.Subject{
		New:         func() locktest.Locker { return new(mcs.Mutex) },
		FIFO:        true,
		UnlockPanic: "mcs: unlock of unlocked Mutex",
	})
}
