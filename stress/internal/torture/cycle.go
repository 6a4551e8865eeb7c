package torture

import (
	"context"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"time"
)

const (
	// longestSlice lets a long run cover every scenario in its first half minute.
	longestSlice = 500 * time.Millisecond
	// fewestRounds shows a scenario several conditions even in a short run.
	fewestRounds = 3
	// lastStretch has no crowds, which are slow to finish and would make the run late.
	lastStretch = 2 * time.Second
)

// A Cycle is a whole run. It takes the scenarios in turn, a short slice of each
// under conditions drawn from the seed, round after round until time is up.
type Cycle struct {
	scenarios []Scenario
	config    Config
	clock     clock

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

// Progress is a glimpse of a [Cycle] under way.
type Progress struct {
	Elapsed, Left time.Duration
	Scenario      string
	Rate          float64 // of that scenario, in operations a second
	Violations    int     // of all scenarios
}

// NewCycle returns a cycle that lasts config.Duration, to be run once.
func NewCycle(scenarios []Scenario, config Config) *Cycle {
	return &Cycle{scenarios: scenarios, config: config, end: config.Duration, summary: Summary{Planned: len(scenarios)}}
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
			c.runSlice(ctx, i, round, childRand(seeds[i]))
		}
	}

	summary := c.summary
	summary.Interrupted = ctx.Err() != nil
	summary.Elapsed, summary.Stopped = c.clock.read()
	return summary
}

func (c *Cycle) wants(turn int) bool {
	return turn < len(c.scenarios) || c.clock.now() < c.end && slices.ContainsFunc(c.summary.Results, Result.healthy)
}

func (c *Cycle) runSlice(ctx context.Context, i, round int, seeds *rand.Rand) {
	s, began := c.scenarios[i], c.clock.now()
	config, left := c.config, c.end-began
	config.Duration = min(config.Duration/time.Duration(fewestRounds*len(c.scenarios)), longestSlice)
	if round > 0 { // better late than with a scenario untried
		config.Duration = min(config.Duration, left)
	}
	t := newTrial(config, drawConditions(seeds, config.Workers, left > lastStretch), seeds)

	c.mu.Lock()
	c.current = slice{s.Name, t, began}
	if round == 0 {
		c.summary.Results = append(c.summary.Results, Result{Name: s.Name, Checks: s.Checks})
	}
	c.mu.Unlock()

	result := t.run(ctx, s)
	result.Elapsed = c.clock.now() - began

	c.mu.Lock()
	c.current.trial = nil // or its meters would count as live heap
	c.summary.Slices++
	c.summary.Results[i].add(result)
	if result.Failed() {
		c.summary.Results[i].Conditions = fmt.Sprintf("slice %d, with %v", round+1, t.conditions)
		c.end += max(result.Elapsed-config.Duration, 0) // waiting out a hang must not rob the others
	}
	c.mu.Unlock()

	c.summary.HeapBytes.add(liveHeap())
	c.summary.Goroutines.add(uint64(runtime.NumGoroutine()))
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
