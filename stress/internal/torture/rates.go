package torture

import "time"

// Rates are a scenario's work over the course of a run. However long that is, there are at most maxRates.
type Rates struct {
	Points []Rate
	span   int // how many slices make a point
}

// A Rate is the work of some slices, the first of which began at At.
type Rate struct {
	At, Took time.Duration
	Ops      uint64
	slices   int
}

const maxRates = 128

// PerSecond returns the operations in a second.
func (r Rate) PerSecond() float64 { return float64(r.Ops) / max(r.Took, time.Microsecond).Seconds() }

func (r Rate) plus(later Rate) Rate {
	return Rate{r.At, r.Took + later.Took, r.Ops + later.Ops, r.slices + later.slices}
}

func (r *Rates) add(at, took time.Duration, ops uint64) {
	point := Rate{at, took, ops, 1}
	if n := len(r.Points); n > 0 && r.Points[n-1].slices < r.span {
		r.Points[n-1] = r.Points[n-1].plus(point)
		return
	}
	if len(r.Points) == maxRates {
		for i := range maxRates / 2 {
			r.Points[i] = r.Points[2*i].plus(r.Points[2*i+1])
		}
		r.Points, r.span = r.Points[:maxRates/2], 2*max(r.span, 1)
	}
	r.Points = append(r.Points, point)
}
