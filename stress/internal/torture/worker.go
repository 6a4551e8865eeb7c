package torture

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"time"

	"github.com/kernsync/kernsync/stress/internal/topology"
)

const (
	// turnsPerYield lets the other workers and the watchdog run even where
	// goroutines are never preempted, as on wasm.
	turnsPerYield = 256
	// pollsPerYield is long enough for a peer on another core to answer, so
	// that two workers that meet keep running side by side.
	pollsPerYield = 128
	// pollsPerThreadYield is for a peer whose thread needs this very CPU, which
	// would otherwise cost a time slice of the kernel's for every message.
	pollsPerThreadYield = 16 * pollsPerYield
	// locksPerTiming keeps the clock from slowing the contention it measures.
	locksPerTiming = 16
)

// A Worker is one goroutine's handle on its trial. It must not be shared.
//
// [Worker.Fatalf], [Worker.Skipf], [Worker.Await] and [Worker.Together] may end
// the goroutine, so release with defer any lock that is held across them.
type Worker struct {
	// Rand is the worker's own generator, derived from the run's seed.
	Rand *rand.Rand

	trial *Trial
	meter *meter
	place *placement // nil unless its copy is bound
	turns uint64
}

func newWorker(t *Trial, m *meter, place *placement, seeds *rand.Rand) *Worker {
	return &Worker{Rand: childRand(seeds), trial: t, meter: m, place: place}
}

func childRand(parent *rand.Rand) *rand.Rand {
	return rand.New(rand.NewPCG(parent.Uint64(), parent.Uint64()))
}

// Running reports whether to take another turn. The first answer is always yes,
// so that the shortest run on the busiest host still checks something.
func (w *Worker) Running() bool {
	w.turns++
	if w.turns%turnsPerYield == 0 {
		runtime.Gosched()
	}
	if resume := w.trial.resume.Load(); resume != nil {
		<-*resume
	}
	return w.turns == 1 || !w.trial.finishing.Load()
}

// TimeIsUp reports whether a long turn should end early. Any goroutine may call it.
func (w *Worker) TimeIsUp() bool { return w.trial.finishing.Load() }

// Did counts completed operations, which are the watchdog's sign of life.
// A slice may have time for only one turn, so a scenario must count at least one
// in its first, whatever that turn draws.
func (w *Worker) Did(ops int) { w.meter.ops.Add(uint64(ops)) }

// Acquire calls lock, and times a sample of such calls. A scenario that uses it
// is reported with its waits, and with the fairness among its workers.
func (w *Worker) Acquire(lock func()) {
	if !w.OneIn(locksPerTiming) {
		lock()
		return
	}
	start := time.Now()
	lock()
	w.meter.waits[waitBucket(time.Since(start))].Add(1)
}

// SawAge records the age of an object that an RCU reader held. See [Ages].
func (w *Worker) SawAge(age int) { w.meter.ages[min(age, len(Ages{})-1)].Add(1) }

// SawReordering records the outcome of a litmus test that is meant to show reorderings, and whether it did.
func (w *Worker) SawReordering(seen bool) {
	w.trial.soughtReordering.Store(true)
	if seen {
		w.trial.sawReordering.Store(true)
	}
}

// Fatalf records a violation, stops the scenario and ends the calling
// goroutine. Say what was seen and what was expected.
func (w *Worker) Fatalf(format string, args ...any) {
	// A worker that was left behind may only be seeing the cleanups' work, or that its peers were cut off.
	if !w.trial.isOver() && !w.trial.cutOff.Load() {
		w.trial.failf(w.place.involved(), format, args...)
	}
	runtime.Goexit()
}

// Skipf stops the scenario without a violation, and ends the calling goroutine.
// It is for a host that refuses something the scenario needs: say what, in a line.
func (w *Worker) Skipf(format string, args ...any) {
	w.trial.skip(fmt.Sprintf(format, args...))
	runtime.Goexit()
}

// Await polls until ready returns true. It keeps waiting when time is up, so
// that something which never happens is reported as a hang, but ends the calling
// goroutine once the scenario has failed, or been skipped, interrupted or cut off.
func (w *Worker) Await(ready func() bool) {
	w.exitIfAbandoned()
	for polls := 1; !ready(); polls++ {
		if polls%pollsPerYield == 0 {
			w.exitIfAbandoned()
			runtime.Gosched()
		}
		if polls%pollsPerThreadYield == 0 {
			topology.YieldThread()
		}
	}
}

// Together runs each role as a new worker and waits for them all. If the
// scenario has failed, or been skipped or interrupted, it ends the calling
// goroutine, so the code after it may assume that every role ran to its end.
func (w *Worker) Together(roles ...func(*Worker)) {
	bodies := make([]func(), len(roles))
	for i, role := range roles {
		child := newWorker(w.trial, w.meter, w.place, w.Rand)
		bodies[i] = w.place.on(i, func() { role(child) })
	}
	w.trial.runAll(bodies...)
	w.exitIfAbandoned()
}

// Dawdle usually returns at once, but sometimes spins, yields or sleeps. Call it
// where a delay would widen a race, such as inside a critical section.
func (w *Worker) Dawdle() {
	switch {
	case w.OneIn(1 << 19):
		time.Sleep(5 * time.Millisecond) // as if the host had taken the core away
	case w.OneIn(8192):
		time.Sleep(50 * time.Microsecond) // outlasts any spin, so waiters park
	case w.OneIn(64):
		runtime.Gosched()
	case w.OneIn(8):
		for range w.Rand.IntN(128) {
			w.Rand.Uint64() // work that the compiler cannot drop
		}
	}
}

// OneIn returns true once in n calls, at random.
func (w *Worker) OneIn(n int) bool { return w.Rand.IntN(n) == 0 }

func (w *Worker) exitIfAbandoned() {
	if w.trial.abandoned.Load() {
		runtime.Goexit()
	}
}
