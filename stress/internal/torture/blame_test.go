package torture

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestTraceFindsWhatAFaultFollows(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		all := make([]int, rapid.IntRange(4, 256).Draw(t, "CPUs"))
		for i := range all {
			all[i] = 3*i + 1
		}
		some := rapid.SliceOfNDistinct(rapid.SampledFrom(all), 3, 3, rapid.ID).Draw(t, "bad and innocent CPUs")
		bad, innocent, other := some[0], some[1], some[2]
		onOne := func(ids []int) bool { return slices.Contains(ids, bad) && len(ids) > 1 }
		onPair := func(ids []int) bool { return slices.Contains(ids, bad) && slices.Contains(ids, other) }
		anywhere := func(ids []int) bool { return len(ids) > 1 }
		for _, c := range []struct {
			suspects []int
			recurs   func([]int) bool
			want     string
		}{
			{[]int{bad}, onOne, follows(bad)},
			{[]int{innocent, bad}, onOne, follows(bad)},
			{[]int{innocent}, onOne, follows(bad)},
			{[]int{bad, other}, onPair, follows(bad, other)},
			{[]int{bad}, anywhere, followsNone},
			{[]int{bad, other}, anywhere, followsNone},
			{[]int{bad, other}, func([]int) bool { return false }, didNotRecur},
		} {
			if got := trace(all, c.suspects, c.recurs); got != c.want {
				t.Fatalf("seen on %v: %s; want: %s", c.suspects, got, c.want)
			}
		}
	})
}

func TestTraceOnTwoCPUs(t *testing.T) {
	all := []int{0, 1}
	for _, suspects := range [][]int{{0}, {1}, all} {
		for want, recurs := range map[string]func([]int) bool{
			follows(1):  func(ids []int) bool { return slices.Contains(ids, 1) },
			followsNone: func([]int) bool { return true },
			needsBoth:   func(ids []int) bool { return len(ids) == 2 },
		} {
			if got := trace(all, suspects, recurs); got != want {
				t.Errorf("seen on %v: %s; want: %s", suspects, got, want)
			}
		}
	}
}

func TestRareSoftwareFaultIsSeldomPinnedOnACPU(t *testing.T) {
	const traces = 1000
	random, all := rand.New(rand.NewPCG(1, 2)), []int{0, 1, 2, 3, 4, 5, 6, 7}
	for _, suspects := range [][]int{{3}, {3, 6}} {
		accused := 0
		for range traces {
			if strings.HasPrefix(trace(all, suspects, func([]int) bool { return random.IntN(2) == 0 }), "it follows CPU") {
				accused++
			}
		}
		if accused > traces/50 {
			t.Errorf("seen on %v, and in half of all tries: a CPU got the blame in %d of %d traces", suspects, accused, traces)
		}
	}
}
