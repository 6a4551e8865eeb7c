package harness

import "slices"

func Sum(counts []int) (total int) {
	for _, n := range counts {
		total += n
	}
	return total
}

// Median needs at least one value.
func Median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	n := len(sorted)
	return (sorted[(n-1)/2] + sorted[n/2]) / 2
}

// medianRatio divides round by round, so that whatever slowed both sides in one
// round cancels out. It can therefore differ from the ratio of the medians.
func medianRatio(numerators, denominators []float64) float64 {
	ratios := make([]float64, len(numerators))
	for round, n := range numerators {
		if d := denominators[round]; n == d {
			ratios[round] = 1 // even if both are zero
		} else {
			ratios[round] = n / d
		}
	}
	return Median(ratios)
}

// JainIndex is 1 if all n shares are equal, and 1/n if one takes everything.
func JainIndex(shares []int) float64 {
	var squares float64
	for _, share := range shares {
		squares += float64(share) * float64(share)
	}
	total := float64(Sum(shares))
	return total * total / (float64(len(shares)) * squares)
}
