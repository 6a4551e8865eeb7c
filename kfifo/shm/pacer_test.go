package shm

import (
	"slices"
	"testing"

	"github.com/kernsync/kernsync/internal/testing/testkit"
)

func TestPacerStaysAwayOnlyFromATrickle(t *testing.T) {
	const message, plenty = 10, 100
	var p pacer
	for _, look := range []struct {
		found    uint32
		stayAway bool
	}{
		{message, false}, {message, false}, {2 * message, true}, {plenty - 1, true}, {plenty, false},
		{2 * message, true}, {0, false}, {message, false}, {1, false}, {message, true},
	} {
		if got := p.poll(plenty, func() uint32 { return look.found }); got != (look.found > 0) || p.trickle != look.stayAway {
			t.Fatalf("finding %d: poll = %v, and stays away = %v", look.found, got, p.trickle)
		}
	}
}

// skipsBeforeSpin counts the waits that go straight to sleep before one spins.
func skipsBeforeSpin(p *pacer, spinFinds uint32) (skips int) {
	for ; skips <= maxPenalty; skips++ {
		looks := uint32(0)
		p.poll(1, func() uint32 {
			looks++
			return min(looks-1, spinFinds)
		})
		if looks > 1 {
			break
		}
	}
	return skips
}

func TestPacerSpinsLessWhileSpinningFails(t *testing.T) {
	var p pacer
	expect := func(spinFinds uint32, want ...int) {
		t.Helper()
		got := make([]int, len(want))
		testkit.Run(t, func() {
			for i := range got {
				got[i] = skipsBeforeSpin(&p, spinFinds)
			}
		})
		if !slices.Equal(got, want) {
			t.Fatalf("skipped %v waits between spins, want %v", got, want)
		}
	}
	expect(0, 0, 0, 1, 3, 7, 15, 31, 63, maxPenalty, maxPenalty)
	expect(1, maxPenalty, 0, 0, 0, 0, 0, 0)
	expect(0, 0, 0, 1)
}
