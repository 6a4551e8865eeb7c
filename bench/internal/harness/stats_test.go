package harness

import (
	"slices"
	"testing"
)

func TestMedian(t *testing.T) {
	for _, tc := range []struct {
		values []float64
		want   float64
	}{
		{[]float64{7}, 7},
		{[]float64{900, 1, 3}, 3},
		{[]float64{4, 900, 1, 2}, 3},
	} {
		values := slices.Clone(tc.values)
		if got := Median(values); got != tc.want {
			t.Errorf("median(%v) = %v, want %v", tc.values, got, tc.want)
		}
		if !slices.Equal(values, tc.values) {
			t.Errorf("median(%v) reordered the rounds to %v", tc.values, values)
		}
	}
}

func TestMedianRatioPairsTheRounds(t *testing.T) {
	// The ratio of the medians would be 5.
	if got := medianRatio([]float64{2, 20, 200}, []float64{1, 10, 4}); got != 2 {
		t.Errorf("ratio = %v, want 2", got)
	}
	if got := medianRatio([]float64{0}, []float64{0}); got != 1 {
		t.Errorf("ratio of two zeros = %v, want 1", got)
	}
}

func TestJainIndex(t *testing.T) {
	if got := JainIndex([]int{5, 5, 5, 5}); got != 1 {
		t.Errorf("equal shares: %v, want 1", got)
	}
	if got := JainIndex([]int{0, 20, 0, 0}); got != 0.25 {
		t.Errorf("one of four takes all: %v, want 0.25", got)
	}
}
