package litmus

import (
	"context"
	"encoding/binary"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/rcu"
	"github.com/kernsync/kernsync/spinlock"
	"github.com/kernsync/kernsync/stress/internal/topology"
)

// Threads drift apart, and only rounds that overlap can tell anything. So they meet again after this many,
// or after fewer if rounds are slow.
const batch, slowBatch = 64, 4

// A Run is many rounds of one test, and the states in which they ended.
type Run struct {
	test    *Test
	memory  [][]cell    // by round
	results [][][]value // by thread and round: its locals, and then its fault
	domains []rcu.Domain
	states  map[string]*state
	key     []byte

	meeting meeting
	over    bool

	deadlocked             context.Context
	declareDeadlock        func()
	blocked, inGracePeriod atomic.Int32
	waitsEnded             atomic.Uint32
}

// A state is the observed values and the threads' faults at the end of a round.
type state struct {
	values []value
	faults []fault
	meets  bool // the test's condition
	count  uint64
}

// NewRun returns a run with no rounds yet.
func (t *Test) NewRun() *Run {
	r := &Run{test: t, states: map[string]*state{}, domains: make([]rcu.Domain, len(t.variables)+1)}
	r.meeting.parties = uint32(len(t.threads))
	r.deadlocked, r.declareDeadlock = context.WithCancel(context.Background())
	rounds := batch
	switch {
	case t.handsOnSRCU: // such a section outlives its thread, and would hold up another round's grace period
		rounds = 1
	case t.waits:
		rounds = slowBatch
	}
	for range rounds {
		memory := make([]cell, len(t.variables))
		r.reset(memory)
		r.memory = append(r.memory, memory)
	}
	for _, p := range t.threads {
		const padding = 16 // words, to keep it off another thread's cache lines
		size := len(p.locals) + 1
		r.results = append(r.results, slices.Collect(slices.Chunk(make([]value, rounds*size, rounds*size+padding), size)))
	}
	return r
}

// Play is one thread's part, which all must call at once. After each batch of rounds one of them calls enough,
// and they go on unless it says so.
func (r *Run) Play(id int, enough func() bool) {
	p, t := r.test.threads[id], &thread{run: r}
	for batches, more := 0, true; more; batches++ {
		r.prepare(id, batches%4 != 0)
		if !r.meet(nil) {
			return
		}
		// Whoever arrived last leaves first. Vary that lead, or it might never suit.
		for range rand.IntN(1 << rand.IntN(6)) {
			arch.CPURelax()
		}
		for round, result := range r.results[id] {
			t.memory, t.locals = r.memory[round], result
			f := t.execute(p)
			if f == abandoned {
				return
			}
			result[len(p.locals)] = value(f)
		}
		// The last to arrive counts, so the memory starts out in the cache of each by turns.
		more = r.meet(func() { r.tally(); r.over = enough() }) && !r.over
	}
}

// prepare sets a thread's locals. If all threads warm their caches too, each load is quick and each store slow,
// which is when the one passes the other.
func (r *Run) prepare(id int, warm bool) {
	for round, result := range r.results[id] {
		for i, local := range r.test.threads[id].locals {
			result[i] = local.initial
		}
		for i := 0; warm && i < len(r.memory[round]); i++ {
			load(&r.memory[round][i].word)
		}
	}
}

func (r *Run) tally() {
	var round int
	read := func(l location) value {
		if l.thread != shared {
			return r.results[l.thread][round][l.index]
		}
		c := &r.memory[round][l.index]
		return value(c.word) | truth(c.lock.IsLocked())
	}
	for round = range r.memory {
		r.count(round, read)
		r.reset(r.memory[round])
	}
}

func (r *Run) count(round int, read func(location) value) {
	faultOf := func(id int) fault { return fault(r.results[id][round][len(r.test.threads[id].locals)]) }
	r.key = r.key[:0]
	whole := true
	for id := range r.results {
		r.key, whole = append(r.key, byte(faultOf(id))), whole && faultOf(id) == noFault
	}
	if whole && !r.test.filter.holds(read) {
		return
	}
	for _, l := range r.test.observed {
		r.key = binary.AppendVarint(r.key, int64(read(l)))
	}
	s := r.states[string(r.key)]
	if s == nil {
		s = &state{meets: whole && r.test.question.holds(read)}
		for id := range r.results {
			s.faults = append(s.faults, faultOf(id))
		}
		for _, l := range r.test.observed {
			s.values = append(s.values, read(l))
		}
		r.states[string(r.key)] = s
	}
	s.count++
}

func (r *Run) reset(memory []cell) {
	for i := range memory {
		c := &memory[i]
		c.word, c.variable = uint64(r.test.variables[i].initial), i
		if c.lock.IsLocked() {
			c.lock = spinlock.Mutex{}
		}
		for len(c.handedOn) > 0 {
			c.endHandedOn(&r.domains[i])
		}
	}
}

// Counts returns how many rounds were counted, and how many of them met the condition.
func (r *Run) Counts() (rounds, met uint64) {
	for _, s := range r.states {
		if rounds += s.count; s.meets {
			met += s.count
		}
	}
	return rounds, met
}

// A meeting lines the threads up. It spins, since waking from a sleep would scatter them.
type meeting struct {
	_        [128]byte
	parties  uint32
	arrivals atomic.Uint32
	held     atomic.Uint32 // meetings completed
	_        [128]byte
}

// meet has the last to arrive call last, if it is not nil, before any leaves. It reports false if the run has
// deadlocked.
func (r *Run) meet(last func()) bool {
	m := &r.meeting
	held := m.held.Load()
	if m.arrivals.Add(1) == m.parties {
		if m.arrivals.Store(0); last != nil {
			last()
		}
		m.held.Add(1)
		return true
	}
	const looksPerYield = 4096
	for looks := 1; m.held.Load() == held; looks++ {
		if looks%looksPerYield == 0 {
			if runtime.Gosched(); r.deadlocked.Err() != nil {
				return false
			}
		}
		if looks%(16*looksPerYield) == 0 {
			topology.YieldThread()
		}
	}
	return true
}

// await is for a wait that could be part of a deadlock.
func (r *Run) await(wait func(context.Context) error) {
	r.blocked.Add(1)
	err := wait(r.deadlocked)
	r.blocked.Add(-1)
	r.waitsEnded.Add(1)
	if err != nil {
		panic(abandoned)
	}
}

// until plays all the threads until ctx is done, and for at least one batch. It reports false if they deadlock.
func (r *Run) until(ctx context.Context) bool {
	var threads sync.WaitGroup
	for id := range r.test.threads {
		threads.Go(func() { r.Play(id, func() bool { return ctx.Err() != nil }) })
	}
	finished := make(chan struct{})
	go func() { threads.Wait(); close(finished) }()

	// It is a deadlock if every thread waits, and none has stopped waiting, for so many looks in a row.
	const tick, ticksToDeadlock = 25 * time.Millisecond, 20
	var lastEnded uint32
	for stillFor := 0; stillFor < ticksToDeadlock; stillFor++ {
		select {
		case <-finished:
			return true
		case <-time.After(tick):
		}
		blocked, ended := r.blocked.Load(), r.waitsEnded.Load()
		if blocked == 0 || ended != lastEnded || uint32(blocked+r.inGracePeriod.Load())+r.meeting.arrivals.Load() < r.meeting.parties {
			stillFor, lastEnded = -1, ended
		}
	}
	r.declareDeadlock()
	<-finished
	for _, memory := range r.memory {
		r.reset(memory)
	}
	return false
}
