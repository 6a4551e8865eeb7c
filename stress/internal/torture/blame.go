package torture

import (
	"context"
	"math/rand/v2"
	"runtime"
	"slices"
	"time"

	"github.com/kernsync/kernsync/stress/internal/topology"
)

const (
	followsNone  = "it follows no CPU, and so is probably software"
	didNotRecur  = "it did not come back, with those CPUs or without"
	tooRare      = "it comes back too seldom to be traced"
	needsBoth    = "it needs both CPUs, and with no others that cannot be told from software"
	spansHalves  = "it came back without those CPUs, but in neither half of the host alone"
	notEnoughCPU = "with one CPU, or none that can be chosen, there is nothing to compare"
	notRepeated  = "it was not tried again, since each try would be another hang"
	outOfTime    = "the run ended before it could be traced"
)

const confirmations = 3

func follows(ids ...int) string { return "it follows " + NameCPUs(ids) }

// trace says what a fault follows. suspects are the one or two CPUs on which it was seen, and recurs tries
// whether it comes back when only the given CPUs are used.
func trace(all, suspects []int, recurs func([]int) bool) string {
	without := func(ids ...int) []int {
		return slices.DeleteFunc(slices.Clone(all), func(id int) bool { return slices.Contains(ids, id) })
	}
	shownOn, try := all, recurs
	recurs = func(ids []int) bool {
		recurred := try(ids)
		if recurred {
			shownOn = ids
		}
		return recurred
	}
	// A rare fault comes and goes by chance, so it must do so again with the CPUs before they get the blame.
	accuse := func(ids ...int) string {
		for range confirmations {
			if !try(shownOn) {
				return tooRare
			}
			if try(without(ids...)) {
				return followsNone
			}
		}
		return follows(ids...)
	}
	if others := without(suspects...); len(others) > 0 && recurs(others) {
		// The CPU that saw it need not be the one that caused it.
		for suspects = all; len(suspects) > 2 || len(suspects) == len(all); {
			low, high := suspects[:len(suspects)/2], suspects[len(suspects)/2:]
			if len(suspects) == 3 { // a fault may need a second CPU to show
				low = suspects[:2]
			}
			switch inLow, inHigh := recurs(low), recurs(high); {
			case inLow && inHigh && len(suspects) == 3 && !recurs(without(suspects[1])):
				return accuse(suspects[1])
			case inLow && inHigh:
				return followsNone
			case inLow:
				suspects = low
			case inHigh:
				suspects = high
			default:
				return spansHalves
			}
		}
	}
	if len(suspects) == 2 {
		switch first, second := recurs(without(suspects[1])), recurs(without(suspects[0])); {
		case first && second:
			return followsNone
		case first:
			return accuse(suspects[0])
		case second:
			return accuse(suspects[1])
		}
	}
	switch {
	case len(suspects) == 1 && recurs(suspects):
		return accuse(suspects...)
	case len(suspects) == 2 && !recurs(suspects), len(suspects) == 1 && !recurs(all):
		return didNotRecur
	case len(all) == 2:
		return needsBoth
	}
	return accuse(suspects...)
}

// An inquiry runs a scenario that has failed again, on chosen CPUs.
type inquiry struct {
	scenario Scenario
	config   Config // its Duration is that of one try
	seeds    *rand.Rand
	hasTime  func() bool
}

func (q inquiry) blame(ctx context.Context, failure Result) string {
	host := q.config.Host
	switch {
	case failure.Hung:
		return notRepeated
	case !host.CanBind || len(host.CPUs) < 2 || failure.CPUs == nil:
		return notEnoughCPU
	}
	cutShort := false
	verdict := trace(host.CPUs.IDs(), failure.CPUs, func(ids []int) bool {
		cutShort = cutShort || !q.hasTime()
		recurred := !cutShort && q.recursOn(ctx, host.CPUs.Only(ids))
		cutShort = cutShort || ctx.Err() != nil
		return recurred
	})
	if cutShort {
		return outOfTime
	}
	return verdict
}

func (q inquiry) recursOn(ctx context.Context, cpus topology.CPUs) bool {
	defer topology.Confine(cpus.IDs())()
	config := q.config
	config.Host.CPUs, config.Stall = cpus, min(config.Stall, max(config.Duration, time.Second))
	c := conditions{copies: 1, workers: config.Workers}
	if q.scenario.TwoParty && len(cpus)%2 == 0 { // or one would be left out
		c = c.boundTo(topology.NewPlan(cpus).Next(runtime.GOMAXPROCS(0) / 2))
	}
	config.log(q.scenario.Name+" (tracing a violation)", c)
	result := newTrial(config, c, childRand(q.seeds)).run(ctx, q.scenario)
	return result.Failed() && !result.Hung
}
