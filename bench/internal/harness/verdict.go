package harness

import "slices"

type outcome string

const (
	Met        outcome = "met"
	missed     outcome = "MISSED"
	Unmeasured outcome = "not measured"
)

// A Verdict is how one of our contenders fared against one goal.
type Verdict struct {
	Goal    Goal
	Subject string
	Value   float64 // to compare with goal.bound
	Outcome outcome
}

func (r Result) Verdicts() []Verdict {
	var all []Verdict
	for _, subject := range r.Row.Ours {
		for _, g := range r.Row.allGoals() {
			all = append(all, r.judge(subject.Name, g))
		}
	}
	return all
}

// MissesFloor does not give an unmeasured floor the benefit of the doubt.
func (r Result) MissesFloor() bool {
	return slices.ContainsFunc(r.Verdicts(), func(v Verdict) bool {
		return v.Goal.Level == Floor && v.Outcome != Met
	})
}

func (r Result) judge(subject string, g Goal) Verdict {
	value, measured := r.score(subject, g)
	switch {
	case !measured:
		return Verdict{g, subject, 0, Unmeasured}
	case g.allows(value), g.waivedIfFaster && r.Speedup(subject, g.References[0]) > 1:
		return Verdict{g, subject, value, Met}
	default:
		return Verdict{g, subject, value, missed}
	}
}

func (r Result) score(subject string, g Goal) (value float64, measured bool) {
	ours := r.Series(subject, g.Metric)
	if ours == nil {
		return 0, false
	}
	if len(g.References) == 0 {
		return Median(ours), true
	}
	largest := make([]float64, len(ours))
	for _, name := range g.References {
		theirs := r.Series(name, g.Metric)
		if theirs == nil {
			return 0, false
		}
		for round, v := range theirs {
			largest[round] = max(largest[round], v)
		}
	}
	return medianRatio(ours, largest), true
}
