package main

import (
	"fmt"
	"strings"
)

// A level says how binding a goal is. Goals are written from it:
//
//	floor.atLeast(3, rate, channel)
//	aim.atMost(1.5, timePerOp, channel, roundTrip)
//	floor.atMost(0.01, allocsPerOp)
type level string

const (
	floor level = "floor"
	aim   level = "aim"
)

type relation string

const (
	atLeast relation = "at least"
	atMost  relation = "at most"
)

// A goal bounds a metric. With no references the bound is in the metric's own
// unit; otherwise it is a multiple of the largest reference in each round.
type goal struct {
	level      level
	relation   relation
	bound      float64
	metric     metric
	references []string // contenders of the row, roundTrip or bestC

	waivedIfFaster bool // than the first reference
}

// noAllocation is not quite zero, as it counts the whole process: the runtime
// allocates a little for timers and for goroutines that park for the first time.
var noAllocation = floor.atMost(0.01, allocsPerOp)

// bestC names whichever of a row's C peers has the lowest median time.
const bestC = "the best C library"

var nearBestC = aim.atMost(1.1, timePerOp, bestC)

func (l level) atLeast(bound float64, m metric, references ...string) goal {
	return goal{level: l, relation: atLeast, bound: bound, metric: m, references: references}
}

func (l level) atMost(bound float64, m metric, references ...string) goal {
	return goal{level: l, relation: atMost, bound: bound, metric: m, references: references}
}

// unlessFaster returns a goal that a higher rate than the reference's also meets.
func (g goal) unlessFaster() goal {
	g.waivedIfFaster = true
	return g
}

func (g goal) allows(value float64) bool {
	if g.relation == atLeast {
		return value >= g.bound
	}
	return value <= g.bound
}

func (g goal) String() string {
	text := fmt.Sprintf("%s %s %g", g.metric, g.relation, g.bound)
	switch len(g.references) {
	case 0:
		return text
	case 1:
		if g.waivedIfFaster {
			return text + "× " + g.references[0] + ", unless faster"
		}
		return text + "× " + g.references[0]
	default:
		return text + "× the larger of " + strings.Join(g.references, " and ")
	}
}
