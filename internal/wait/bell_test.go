package wait

import (
	"testing"
	"testing/synctest"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/testkit"
)

// runBubble is synctest.Test with a timeout.
func runBubble(t *testing.T, f func(*testing.T)) { testkit.Run(t, func() { synctest.Test(t, f) }) }

// settled reports whether the task has ended once its bubble is at rest.
func settled(task testkit.Task) bool {
	synctest.Wait()
	return task.Done()
}

func newBell() *Bell {
	b := new(Bell)
	b.Init()
	return b
}

// ringsUntilLight counts the rings that it takes to turn the bell light.
func ringsUntilLight(b *Bell) (rings int) {
	for ; rings <= maxPatience && !b.Unattended(); rings++ {
		b.Ring()
	}
	return rings
}

func TestBellSleeperWaitsUntilReadyInEitherMode(t *testing.T) {
	runBubble(t, func(t *testing.T) {
		for _, startLight := range []bool{false, true} {
			b := newBell()
			if startLight {
				ringsUntilLight(b)
			}
			var steps arch.Uint32
			var ok bool
			sleeper := testkit.Go(func() { ok = b.Sleep(t.Context().Done(), func() bool { return steps.ReadOnce() == 2 }) })
			for range 2 {
				if settled(sleeper) || b.Unattended() {
					t.Fatal("the sleeper left early, or the bell does not know of it")
				}
				steps.Add(1)
				b.Ring()
			}
			if !settled(sleeper) || !ok {
				t.Fatal("the last ring did not end the sleep with success")
			}
		}
	})
}

func TestBellForgetsSleeperWhoLeft(t *testing.T) {
	done := make(chan struct{})
	close(done)
	for _, ready := range []bool{false, true} {
		b := newBell()
		testkit.Run(t, func() {
			if got := b.Sleep(done, func() bool { return ready }); got != ready {
				t.Errorf("Sleep = %v, want %v", got, ready)
			}
		})
		if b.Wake() {
			t.Error("Wake found a sleeper who had left")
		}
	}
}

func TestBellLeftoverTokenEndsNoSleep(t *testing.T) {
	runBubble(t, func(t *testing.T) {
		b := newBell()
		b.Sleep(nil, b.Wake) // woken between announcing itself and parking
		sleeper := testkit.Go(func() { b.Sleep(t.Context().Done(), func() bool { return false }) })
		if settled(sleeper) || !b.Wake() {
			t.Error("the next sleeper left, or is not announced")
		}
	})
}

func TestBellPatienceFollowsTheCostOfTurningLight(t *testing.T) {
	b := newBell()
	expect := func(after func(), patiences ...int) {
		t.Helper()
		for _, want := range patiences {
			after()
			if got := ringsUntilLight(b); got != want {
				t.Fatalf("turned light after %d rings, want %d", got, want)
			}
		}
	}
	expect(b.Sync, minPatience, 128, 512, 2048, maxPatience, maxPatience)
	expect(b.Rest, 2048, 1024, 512, 256, 128, 64, minPatience, minPatience)
}
