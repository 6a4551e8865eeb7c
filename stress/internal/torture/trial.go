package torture

import (
	"fmt"
	"hash/fnv"
	"math/rand/v2"
	"runtime/debug"
	"slices"
	"sync"
	"sync/atomic"
)

// maxDetails keeps a fault that every worker sees from flooding the report.
const maxDetails = 3

// A Trial is one run of one scenario.
type Trial struct {
	config Config
	seeds  *rand.Rand
	bodies []func() // of the workers added by Go

	finishing atomic.Bool // workers complete what they began, then return
	abandoned atomic.Bool // workers stop waiting for each other too

	mu         sync.Mutex
	counters   []*opCounter
	violations int
	details    []string
}

// An opCounter is padded so that counting shares no cache line.
type opCounter struct {
	atomic.Uint64
	_ [120]byte
}

func newTrial(name string, config Config) *Trial {
	// Seeding by name gives a scenario the same choices alone as in a full run.
	hash := fnv.New64a()
	hash.Write([]byte(name))
	return &Trial{config: config, seeds: rand.New(rand.NewPCG(config.Seed, hash.Sum64()))}
}

// Workers returns roughly how many goroutines the scenario should keep busy.
func (t *Trial) Workers() int { return t.config.Workers }

// Go adds n workers that run body, or one if n is less, so that a share such as
// t.Workers()/2 needs no rounding. Only the scenario's [Setup] may call it.
func (t *Trial) Go(n int, body func(*Worker)) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for range max(n, 1) {
		w := newWorker(t, new(opCounter), t.seeds)
		t.counters = append(t.counters, w.ops)
		t.bodies = append(t.bodies, func() { body(w) })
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
		t.failf("panic: %v\n\n%s", cause, debug.Stack())
	}
}

// failf records a violation and abandons the trial: a primitive that has broken
// once is in no state to be checked further.
func (t *Trial) failf(format string, args ...any) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.violations++
	if len(t.details) < maxDetails {
		t.details = append(t.details, fmt.Sprintf(format, args...))
	}
	t.abandon()
}

func (t *Trial) abandon() {
	t.abandoned.Store(true)
	t.finishing.Store(true)
}

func (t *Trial) failures() (violations int, details []string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.violations, slices.Clone(t.details)
}

func (t *Trial) ops() (total uint64) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, counter := range t.counters {
		total += counter.Load()
	}
	return total
}
