package topology

import (
	"cmp"
	"slices"
)

// A Pair is the numbers of two CPUs, the lower first.
type Pair [2]int

// PairOf takes the numbers in either order.
func PairOf(a, b int) Pair { return Pair{min(a, b), max(a, b)} }

// PairCount returns how many pairs they form.
func (cpus CPUs) PairCount() int { return len(cpus) * (len(cpus) - 1) / 2 }

// A Plan deals out every pair of some CPUs, the most distant kinds first, and then starts again.
type Plan struct {
	cpus CPUs
	left []Pair
}

// NewPlan returns a plan that has dealt nothing.
func NewPlan(cpus CPUs) *Plan { return &Plan{cpus: cpus} }

// Next returns up to limit pairs that have no CPU in common.
func (p *Plan) Next(limit int) (round []Pair) {
	if len(p.left) == 0 {
		p.left = p.cpus.pairsByDistance()
	}
	busy := map[int]bool{}
	p.left = slices.DeleteFunc(p.left, func(pair Pair) bool {
		if len(round) >= min(limit, len(p.cpus)/2) || busy[pair[0]] || busy[pair[1]] {
			return false
		}
		busy[pair[0]], busy[pair[1]] = true, true
		round = append(round, pair)
		return true
	})
	return round
}

// Finished reports whether the last Next dealt the last pair.
func (p *Plan) Finished() bool { return len(p.left) == 0 }

// pairsByDistance keeps together those whose places have the same exclusive or, which are disjoint, so that
// Next finds full rounds.
func (cpus CPUs) pairsByDistance() []Pair {
	var places [][2]int
	for i := range cpus {
		for j := range i {
			places = append(places, [2]int{j, i})
		}
	}
	slices.SortStableFunc(places, func(a, b [2]int) int {
		return cmp.Or(cmp.Compare(Between(cpus[b[0]], cpus[b[1]]), Between(cpus[a[0]], cpus[a[1]])), (b[0]^b[1])-(a[0]^a[1]))
	})
	pairs := make([]Pair, len(places))
	for i, p := range places {
		pairs[i] = PairOf(cpus[p[0]].ID, cpus[p[1]].ID)
	}
	return pairs
}
