package torture

import (
	"cmp"
	"fmt"
	"hash/fnv"
	"math/rand/v2"
	"runtime/debug"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/kernsync/kernsync/stress/internal/topology"
)

// maxDetails keeps a fault that every worker sees from flooding the report.
const maxDetails = 3

// A Trial is one slice of one scenario.
type Trial struct {
	config     Config
	conditions conditions
	seeds      *rand.Rand
	bodies     []func() // of the workers added by Go

	finishing atomic.Bool // workers complete what they began, then return
	cutOff    atomic.Bool // it was abandoned for running late
	abandoned atomic.Bool // workers stop waiting for each other too

	soughtReordering, sawReordering atomic.Bool

	resume atomic.Pointer[chan struct{}] // set during a pause, and closed to end it

	mu         sync.Mutex
	teams      []team       // one for each call of Go
	placements []*placement // one for each copy so far, if they are bound
	cleanups   []func()
	over       bool // the cleanups have been taken
	violations int
	details    []string
	cpus       []int // of the first violation
	hung       bool
	skipped    string // the first reason given
}

// seedsFor gives a scenario the same choices alone as in a full run.
func seedsFor(name string, seed uint64) *rand.Rand {
	hash := fnv.New64a()
	hash.Write([]byte(name))
	return rand.New(rand.NewPCG(seed, hash.Sum64()))
}

// Workers returns roughly how many goroutines the scenario should keep busy.
func (t *Trial) Workers() int { return t.conditions.workers }

// Go adds n workers that run body, or one if n is less, so that a share such as
// t.Workers()/2 needs no rounding. Only the scenario's [Setup] may call it.
func (t *Trial) Go(n int, body func(*Worker)) {
	t.mu.Lock()
	defer t.mu.Unlock()
	meters := make(team, max(n, 1))
	var place *placement
	if len(t.placements) > 0 {
		place = t.placements[len(t.placements)-1]
		place.teams = append(place.teams, meters)
	}
	for i := range meters {
		w := newWorker(t, &meters[i], place, t.seeds)
		t.bodies = append(t.bodies, place.onNext(func() { body(w) }))
	}
	t.teams = append(t.teams, meters)
}

// Cleanup registers f to run when the trial ends, the latest first. Unlike a
// worker's defer it runs even if that worker is stuck, so use it for files and
// processes. Workers may call it too.
func (t *Trial) Cleanup(f func()) {
	t.mu.Lock()
	over := t.over
	if !over {
		t.cleanups = append(t.cleanups, f)
	}
	t.mu.Unlock()
	if over {
		f()
	}
}

func (t *Trial) cleanUp() {
	t.mu.Lock()
	t.over = true
	cleanups := t.cleanups
	t.mu.Unlock()
	for _, f := range slices.Backward(cleanups) {
		t.runAll(f)
	}
}

// runAll runs each body in its own goroutine and waits for them all.
func (t *Trial) runAll(bodies ...func()) {
	var running sync.WaitGroup
	for _, body := range bodies {
		running.Go(func() {
			defer t.failOnPanic()
			body()
		})
	}
	running.Wait()
}

func (t *Trial) failOnPanic() {
	if cause := recover(); cause != nil {
		t.failf(currentCPU(), "panic: %v\n\n%s", cause, debug.Stack())
	}
}

// failf records a violation and abandons the trial: a primitive that has broken
// once is in no state to be checked further.
func (t *Trial) failf(cpus []int, format string, args ...any) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.violations++; t.violations == 1 {
		t.cpus = cpus
	}
	if len(t.details) < maxDetails {
		t.details = append(t.details, fmt.Sprintf(format, args...))
	}
	t.abandon()
}

// skip abandons the trial without a violation.
func (t *Trial) skip(reason string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.skipped = cmp.Or(t.skipped, reason)
	t.abandon()
}

func (t *Trial) isOver() bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.over
}

func (t *Trial) abandon() {
	t.abandoned.Store(true)
	t.finishing.Store(true)
}

func (t *Trial) result(name string) Result {
	t.mu.Lock()
	defer t.mu.Unlock()
	r := Result{Name: name, Violations: t.violations, Details: slices.Clone(t.details), CPUs: t.cpus, Hung: t.hung}
	r.SoughtReordering, r.SawReordering = t.soughtReordering.Load(), t.sawReordering.Load()
	if !r.Failed() {
		r.Skipped = t.skipped
	}
	for _, team := range t.teams {
		team.addTo(&r)
	}
	return r
}

// pairsThatMet follows the trial's end.
func (t *Trial) pairsThatMet() (pairs []topology.Pair) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, p := range t.placements {
		if p.met() {
			pairs = append(pairs, p.pair)
		}
	}
	return pairs
}

func (t *Trial) ops() (total uint64) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, team := range t.teams {
		total += team.ops()
	}
	return total
}
