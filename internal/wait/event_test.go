package wait

import (
	"testing"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/testkit"
)

func TestEventKeepsOneEarlySignal(t *testing.T) {
	var e Event
	for _, soon := range []bool{false, true, false} {
		e.Expect(soon)
		e.Signal()
		testkit.Run(t, e.Wait)

		e.Expect(soon)
		waiter := testkit.Go(e.Wait)
		testkit.AwaitParked(t, 1)
		e.Signal()
		testkit.Wait(t, waiter)
	}
}

func TestEventLosesNoSignalAndInventsNone(t *testing.T) {
	rounds := uint32(testkit.Scale(20_000))
	var ping, pong Event
	var ball arch.Uint32
	missed := 0
	ping.Expect(true)
	testkit.Run(t, func() {
		for i := range rounds {
			ball.WriteOnce(i)
			pong.Expect(i%2 == 0)
			ping.Signal()
			pong.Wait()
		}
	}, func() {
		for i := range rounds {
			ping.Wait()
			if ball.ReadOnce() != i {
				missed++
			}
			ping.Expect(i%3 == 0)
			pong.Signal()
		}
	})
	if missed != 0 {
		t.Errorf("%d waits returned without their signal's data", missed)
	}
}
