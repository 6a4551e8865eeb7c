package wait

import (
	"testing"

	"github.com/kernsync/kernsync/internal/testkit"
)

// useProcs sets GOMAXPROCS for one test, and has the change noticed at once.
func useProcs(t *testing.T, n int) {
	t.Cleanup(func() { refreshProcs() })
	testkit.SetProcs(t, n)
	refreshProcs()
}

// roundsAfter pauses once, finding the given backlog, and returns the length of the next pause.
func roundsAfter(s *Stride, backlog int) int {
	s.Pause(func() int { return backlog })
	return stayAwayRounds << s.doublings.Load()
}

func TestStrideFollowsTheBacklog(t *testing.T) {
	useProcs(t, 2)
	for _, c := range []struct {
		what            string
		backlog, rounds []int
	}{
		{"does not grow without a backlog", []int{0, 1, 7, 7}, []int{64, 64, 64, 64}},
		{"grows while the backlog keeps step", []int{8, 16, 32}, []int{128, 256, 512}},
		{"stops growing when the backlog does", []int{8, 15, 8, 16, 31, 16}, []int{128, 128, 128, 256, 256, 256}},
		{"is bounded", []int{127, 127, 127, 127, 127}, []int{128, 256, 512, 512, 512}},
		{"falls back at once when the other side slows", []int{64, 64, 64, 32, 31}, []int{128, 256, 512, 512, 64}},
		{"falls back at once when the other side stops", []int{64, 64, 64, 0}, []int{128, 256, 512, 64}},
		{"does not grow beyond plenty", []int{128, 64, 128, 255}, []int{64, 128, 128, 128}},
		{"shrinks by steps at twice plenty", []int{64, 64, 64, 256, 256, 256, 256}, []int{128, 256, 512, 256, 128, 64, 64}},
	} {
		t.Run(c.what, func(t *testing.T) {
			var s Stride
			for i, backlog := range c.backlog {
				if got := roundsAfter(&s, backlog); got != c.rounds[i] {
					t.Fatalf("%d rounds after backlogs of %v, want %d", got, c.backlog[:i+1], c.rounds[i])
				}
			}
		})
	}
}

// A sender that is stuck on a full queue must not pass for one that is working flat out.
func TestStrideDoesNotOutgrowASmallQueue(t *testing.T) {
	useProcs(t, 2)
	const capacity = 32
	var s Stride
	s.Bound(capacity)
	for i, step := range []struct {
		backlog, rounds int
		overflowed      bool
	}{{16, 128, false}, {capacity, 64, false}, {capacity - 1, 64, false}, {capacity, 64, true}} {
		overflowed := s.Pause(func() int { return step.backlog })
		if rounds := stayAwayRounds << s.doublings.Load(); rounds != step.rounds || overflowed != step.overflowed {
			t.Fatalf("step %d: %d rounds, overflowed = %v; want %+v", i, rounds, overflowed, step)
		}
	}
}

func TestStrideDoesNothingOnOneP(t *testing.T) {
	useProcs(t, 1)
	var s Stride
	s.Pause(func() int {
		t.Error("Pause asked for the backlog, though nobody else can have run")
		return 0
	})
}
