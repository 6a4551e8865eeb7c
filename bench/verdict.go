package main

import "slices"

type outcome string

const (
	met        outcome = "met"
	missed     outcome = "MISSED"
	unmeasured outcome = "not measured"
)

// A verdict is how one of our contenders fared against one goal.
type verdict struct {
	goal    goal
	subject string
	value   float64 // to compare with goal.bound
	outcome outcome
}

func (r result) verdicts() []verdict {
	var all []verdict
	for _, subject := range r.row.ours {
		for _, g := range r.row.allGoals() {
			all = append(all, r.judge(subject.name, g))
		}
	}
	return all
}

// missesFloor does not give an unmeasured floor the benefit of the doubt.
func (r result) missesFloor() bool {
	return slices.ContainsFunc(r.verdicts(), func(v verdict) bool {
		return v.goal.level == floor && v.outcome != met
	})
}

func (r result) judge(subject string, g goal) verdict {
	value, measured := r.score(subject, g)
	switch {
	case !measured:
		return verdict{g, subject, 0, unmeasured}
	case g.allows(value), g.waivedIfFaster && r.speedup(subject, g.references[0]) > 1:
		return verdict{g, subject, value, met}
	default:
		return verdict{g, subject, value, missed}
	}
}

func (r result) score(subject string, g goal) (value float64, measured bool) {
	ours := r.series(subject, g.metric)
	if ours == nil {
		return 0, false
	}
	if len(g.references) == 0 {
		return median(ours), true
	}
	largest := make([]float64, len(ours))
	for _, name := range g.references {
		theirs := r.series(name, g.metric)
		if theirs == nil {
			return 0, false
		}
		for round, v := range theirs {
			largest[round] = max(largest[round], v)
		}
	}
	return medianRatio(ours, largest), true
}
