package torture

import (
	"context"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/kernsync/kernsync/stress/internal/topology"
)

const (
	// longestSlice lets a long run cover every scenario in its first half minute.
	longestSlice = 500 * time.Millisecond
	// fewestRounds shows a scenario several conditions even in a short run.
	fewestRounds = 3
	// lastStretch has no crowds, which are slow to finish and would make the run late.
	lastStretch = 2 * time.Second
	// longestBound splits a bound slice, so that the 255 rounds of pairs of 256 CPUs take minutes.
	longestBound = 100 * time.Millisecond
	// A try at bringing a violation back gets this part of the run, within limits.
	triesPerRun, shortestTry, longestTry = 40, 50 * time.Millisecond, 5 * time.Second
	// lateTries is how long after the run's end one may still begin.
	lateTries = 500 * time.Millisecond
)

// A Cycle is a whole run. It takes the scenarios in turn, a short slice of each
// under conditions drawn from the seed, round after round until time is up.
type Cycle struct {
	scenarios []Scenario
	config    Config
	clock     clock
	plan      *topology.Plan

	mu      sync.Mutex // guards the rest against Progress
	end     time.Duration
	summary Summary
	current slice
}

// A slice is a trial and its place in the cycle.
type slice struct {
	name  string
	trial *Trial
	began time.Duration
}

// NoReordering is the weakness of a run whose CPUs never showed the plainest reordering.
const NoReordering = "bare SB was never seen"

// Progress is a glimpse of a [Cycle] under way.
type Progress struct {
	Elapsed, Left time.Duration
	Scenario      string
	Rate          float64 // of that scenario, in operations a second
	Violations    int     // of all scenarios
}

// NewCycle returns a cycle that lasts config.Duration, to be run once.
func NewCycle(scenarios []Scenario, config Config) *Cycle {
	return &Cycle{
		scenarios: scenarios, config: config, plan: topology.NewPlan(config.Host.CPUs), end: config.Duration,
		summary: Summary{Planned: len(scenarios), Met: map[topology.Pair]int{}},
	}
}

// Run returns when time is up, ctx is done or no scenario is left. However short
// the time, each gets one slice. One that fails or is skipped gets no more.
func (c *Cycle) Run(ctx context.Context) Summary {
	// Until it is set, GOMAXPROCS follows the affinity mask, which we disturb.
	runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	done := make(chan struct{})
	defer close(done)
	go c.clock.keepTicking(done)

	seeds := make([]*rand.Rand, len(c.scenarios))
	for i, s := range c.scenarios {
		seeds[i] = seedsFor(s.Name, c.config.Seed)
	}
	for turn := 0; ctx.Err() == nil && c.wants(turn); turn++ {
		i, round := turn%len(c.scenarios), turn/len(c.scenarios)
		if round == 0 || c.summary.Results[i].healthy() {
			c.takeTurn(ctx, i, round, childRand(seeds[i]))
		}
	}

	summary := c.summary
	summary.Interrupted = ctx.Err() != nil
	summary.Elapsed, summary.Stopped = c.clock.read()
	if c.config.Host.CPUs != nil {
		summary.Weaknesses = c.config.Host.Weaknesses()
	}
	if slices.ContainsFunc(summary.Results, func(r Result) bool { return r.SoughtReordering && !r.SawReordering }) {
		summary.Weaknesses = append(summary.Weaknesses, NoReordering)
	}
	return summary
}

func (c *Cycle) wants(turn int) bool {
	return turn < len(c.scenarios) || c.clock.now() < c.end && slices.ContainsFunc(c.summary.Results, Result.healthy)
}

// takeTurn gives a scenario its share of a round: one slice, or several on different pairs of CPUs.
func (c *Cycle) takeTurn(ctx context.Context, i, round int, seeds *rand.Rand) {
	s, left := c.scenarios[i], c.end-c.clock.now()
	share := min(c.config.Duration/time.Duration(fewestRounds*len(c.scenarios)), longestSlice)
	if round > 0 { // better late than with a scenario untried
		share = min(share, left)
	}
	drawn := drawConditions(seeds, c.config.Workers, left > lastStretch)
	if s.TwoParty && round%2 == 0 && c.config.Host.CanBind {
		c.runBoundSlices(ctx, i, round, share, drawn, seeds)
	} else {
		c.runSlice(ctx, i, round, share, drawn, seeds)
	}
	if c.summary.Results[i].Failed() {
		c.blame(ctx, i, seeds)
	}
	c.summary.HeapBytes.add(liveHeap())
	c.summary.Goroutines.add(uint64(runtime.NumGoroutine()))
}

func (c *Cycle) runBoundSlices(ctx context.Context, i, round int, share time.Duration, drawn conditions, seeds *rand.Rand) {
	end := c.clock.now() + share
	for left := share; ; {
		c.runSlice(ctx, i, round, min(left, longestBound), drawn.boundTo(c.plan.Next(runtime.GOMAXPROCS(0)/2)), seeds)
		if left = end - c.clock.now(); left < longestBound/2 || ctx.Err() != nil || !c.summary.Results[i].healthy() {
			return
		}
	}
}

func (c *Cycle) blame(ctx context.Context, i int, seeds *rand.Rand) {
	q := inquiry{c.scenarios[i], c.config, seeds, func() bool { return c.clock.now() < c.end+lateTries }}
	q.config.Duration = min(max(c.config.Duration/triesPerRun, shortestTry), longestTry)
	blame := q.blame(ctx, c.summary.Results[i])
	c.mu.Lock()
	defer c.mu.Unlock()
	c.summary.Results[i].Blame = blame
}

func (c *Cycle) runSlice(ctx context.Context, i, round int, length time.Duration, under conditions, seeds *rand.Rand) {
	s, config := c.scenarios[i], c.config
	config.Duration = length
	config.log(s.Name, under)
	t, began := newTrial(config, under, seeds), c.clock.now()

	c.mu.Lock()
	c.current = slice{s.Name, t, began}
	if i == len(c.summary.Results) {
		c.summary.Results = append(c.summary.Results, Result{Name: s.Name, Checks: s.Checks})
	}
	c.mu.Unlock()

	result := t.run(ctx, s)
	result.Elapsed = c.clock.now() - began

	c.mu.Lock()
	c.current.trial = nil // or its meters would count as live heap
	c.summary.Slices++
	c.summary.Results[i].add(result)
	c.summary.Results[i].Rates.add(began, result.Elapsed, result.Ops)
	for _, pair := range t.pairsThatMet() {
		c.summary.Met[pair]++
	}
	if result.Failed() {
		c.summary.Results[i].Conditions = fmt.Sprintf("slice %d, with %v", round+1, t.conditions)
		c.end += max(result.Elapsed-config.Duration, 0) // waiting out a hang must not rob the others
	}
	c.mu.Unlock()
}

// Progress may be called from any goroutine.
func (c *Cycle) Progress() Progress {
	c.mu.Lock()
	defer c.mu.Unlock()
	now := c.clock.now()
	p := Progress{Elapsed: now, Left: max(c.end-now, 0), Scenario: c.current.name}
	var (
		ops     uint64
		elapsed time.Duration
	)
	if c.current.trial != nil {
		ops, elapsed = c.current.trial.ops(), now-c.current.began
	}
	for _, result := range c.summary.Results {
		p.Violations += result.Violations
		if result.Name == p.Scenario {
			ops, elapsed = ops+result.Ops, elapsed+result.Elapsed
		}
	}
	if elapsed > 0 {
		p.Rate = float64(ops) / elapsed.Seconds()
	}
	return p
}
