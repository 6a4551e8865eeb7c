package wait

import (
	"slices"
	"testing"
	"testing/synctest"
	"time"
)

// concessions clashes after each of the gaps, on a fake clock, and returns the rounds conceded.
func concessions(t *testing.T, gaps ...time.Duration) (rounds []int32) {
	k := On(new(int), 0)
	c := &k.bucket().clashes
	c.last.Store(0)
	c.pause.Store(0)
	synctest.Test(t, func(*testing.T) {
		for _, gap := range gaps {
			time.Sleep(gap)
			Concede(k)
			rounds = append(rounds, c.pause.Load())
		}
	})
	return rounds
}

func TestConcede(t *testing.T) {
	const soon, late = constantClashing - 1, constantClashing
	for _, c := range []struct {
		what   string
		procs  int
		gaps   []time.Duration
		rounds []int32
	}{
		{"not after lone clashes", 2, []time.Duration{late, late, time.Hour}, []int32{0, 0, 0}},
		{"for longer and longer, up to a bound", 2, slices.Repeat([]time.Duration{soon}, 9), []int32{0, 32, 64, 128, 256, 512, 1024, 1024, 1024}},
		{"from the start after a lull", 2, []time.Duration{soon, soon, soon, late, soon}, []int32{0, 32, 64, 0, 32}},
		{"never on one P", 1, []time.Duration{soon, soon, soon}, []int32{0, 0, 0}},
	} {
		t.Run(c.what, func(t *testing.T) {
			useProcs(t, c.procs)
			if got := concessions(t, c.gaps...); !slices.Equal(got, c.rounds) {
				t.Errorf("conceded %v rounds after gaps of %v, want %v", got, c.gaps, c.rounds)
			}
		})
	}
}
