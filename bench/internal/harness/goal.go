package harness

import (
	"fmt"
	"strings"
)

// A Level says how binding a goal is. Goals are written from it:
//
//	floor.AtLeast(3, rate, channel)
//	aim.AtMost(1.5, TimePerOp, channel, RoundTrip)
//	floor.AtMost(0.01, AllocsPerOp)
type Level string

const (
	Floor Level = "floor"
	Aim   Level = "aim"
)

type relation string

const (
	atLeast relation = "at least"
	atMost  relation = "at most"
)

// A Goal bounds a metric. With no references the bound is in the metric's own
// unit; otherwise it is a multiple of the largest reference in each round.
type Goal struct {
	Level      Level
	relation   relation
	bound      float64
	Metric     Metric
	References []string // contenders of the row, RoundTrip or BestC

	waivedIfFaster bool // than the first reference
}

// NoAllocation is not quite zero, as it counts the whole process: the runtime
// allocates a little for timers and for goroutines that park for the first time.
var NoAllocation = Floor.AtMost(0.01, AllocsPerOp)

// BestC names whichever of a row's C peers has the lowest median time.
const BestC = "the best C library"

var nearBestC = Aim.AtMost(1.1, TimePerOp, BestC)

func (l Level) AtLeast(bound float64, m Metric, references ...string) Goal {
	return Goal{Level: l, relation: atLeast, bound: bound, Metric: m, References: references}
}

func (l Level) AtMost(bound float64, m Metric, references ...string) Goal {
	return Goal{Level: l, relation: atMost, bound: bound, Metric: m, References: references}
}

// UnlessFaster returns a goal that a higher rate than the reference's also meets.
func (g Goal) UnlessFaster() Goal {
	g.waivedIfFaster = true
	return g
}

func (g Goal) allows(value float64) bool {
	if g.relation == atLeast {
		return value >= g.bound
	}
	return value <= g.bound
}

func (g Goal) String() string {
	text := fmt.Sprintf("%s %s %g", g.Metric, g.relation, g.bound)
	switch len(g.References) {
	case 0:
		return text
	case 1:
		if g.waivedIfFaster {
			return text + "× " + g.References[0] + ", unless faster"
		}
		return text + "× " + g.References[0]
	default:
		return text + "× the larger of " + strings.Join(g.References, " and ")
	}
}
