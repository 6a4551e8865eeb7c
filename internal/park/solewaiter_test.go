package park

import "testing"

func TestPatienceGrowsWithHeavyBarriersAndShrinksWithRests(t *testing.T) {
	var s SoleWaiter
	var n Notifier
	turnsLightAfter := func(want int) {
		t.Helper()
		steps := 0
		for ; !s.Unattended() && steps <= want; steps++ {
			s.Notify(&n)
		}
		if steps != want {
			t.Fatalf("stopped after %d steps, want light after %d", steps, want)
		}
	}
	for _, want := range []int{32, 128, 512, 2048, 4096} {
		turnsLightAfter(want)
		s.Sync()
	}
	for _, want := range []int{4096, 2048, 1024, 512, 256, 128, 64, 32, 32} {
		turnsLightAfter(want)
		s.NotifierRests(&n)
	}
}
