package wait

import (
	"testing"

	"github.com/kernsync/kernsync/internal/testkit"
)

func TestEventKeepsOneEarlySignal(t *testing.T) {
	var e Event
	for _, soon := range []bool{false, true, false} {
		e.Signal()
		testkit.Run(t, func() { e.Wait(soon) })

		waiter := testkit.Go(func() { e.Wait(soon) })
		testkit.AwaitParked(t, 1)
		e.Signal()
		testkit.Wait(t, waiter)
	}
}

func TestEventOrdersDataAndLosesNoSignal(t *testing.T) {
	rounds := testkit.Scale(20_000)
	var ping, pong Event
	ball, missed := 0, 0
	testkit.Run(t, func() {
		for i := range rounds {
			ball = i
			ping.Signal()
			pong.Wait(i%2 == 0)
		}
	}, func() {
		for i := range rounds {
			ping.Wait(i%3 == 0)
			if ball != i {
				missed++
			}
			pong.Signal()
		}
	})
	if missed != 0 {
		t.Errorf("%d waits returned without their signal's data", missed)
	}
}
