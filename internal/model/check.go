//go:build kernsync_model

package model

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"testing"
)

// Bounds say how far to look. The zero value means every execution with at most
// two preemptions and one weak choice, which finds most faults: a missing
// barrier needs one stale load.
type Bounds struct {
	// Preemptions limits the switches away from a thread that could go on.
	Preemptions int
	// Weak limits the loads that miss the latest store and the stores that go in
	// before it.
	Weak int
	// Random, if set, is the number of seeded random executions to run in place
	// of the search, for cases too large for it. They preempt freely.
	Random int
}

// A Failure is an execution that went wrong.
type Failure struct {
	Message string
	Trace   []string
	Replay  string // the value for KERNSYNC_MODEL_REPLAY
}

const (
	replayVariable = "KERNSYNC_MODEL_REPLAY"
	tracedSteps    = 60 // a failure shows this many, and a replay all
	randomWeak     = 8  // some limit is needed, or a loop could reload a stale value for ever
)

// Check fails the test if any execution of body within the bounds fails. Call it
// once in a test or subtest, so that the command it prints replays just that.
func Check(t *testing.T, b Bounds, body func()) {
	t.Helper()
	defer reportReached(t)
	if replay := os.Getenv(replayVariable); replay != "" {
		failure, err := Replay(replay, body)
		if err != nil {
			t.Fatal(err)
		}
		if failure != nil {
			t.Fatalf("%s\n%s", failure.Message, strings.Join(failure.Trace, "\n"))
		}
		return
	}
	executions, failure := Explore(b, body)
	if failure != nil {
		t.Fatalf("%s\n%s\nreplay, in this package's directory:\n  %s=%s go test -tags kernsync_model -run '^%s$'",
			failure.Message, strings.Join(failure.Trace[max(len(failure.Trace)-tracedSteps, 0):], "\n"),
			replayVariable, failure.Replay, strings.ReplaceAll(t.Name(), "/", "$/^"))
	}
	t.Logf("%d executions", executions)
}

// Explore runs body until an execution fails or the bounds are exhausted.
func Explore(b Bounds, body func()) (executions int, failure *Failure) {
	e := begin()
	defer running.Store(nil)
	failed := func(s schedule, b Bounds) bool {
		executions++
		if e.run(s, b, false, body); e.failure != "" {
			failure = e.explain(replayOf(s, b), body)
		}
		return failure != nil
	}
	if b.Random > 0 {
		s := &random{source: rand.New(rand.NewPCG(1, 2))}
		for executions < b.Random && !failed(s, Bounds{Preemptions: maxSteps, Weak: cmp.Or(b.Weak, randomWeak)}) {
			s.choices = s.choices[:0]
		}
		return executions, failure
	}
	b.Preemptions, b.Weak = cmp.Or(b.Preemptions, 2), cmp.Or(b.Weak, 1)
	// Widening step by step finds a fault sooner, and by its simplest trace.
	for width := 1; width <= max(b.Preemptions, b.Weak); width++ {
		s, within := new(exhaustive), Bounds{Preemptions: min(width, b.Preemptions), Weak: min(width, b.Weak)}
		for more := true; more; more = s.advance() {
			if failed(s, within) {
				return executions, failure
			}
			if s.diverged {
				return executions, &Failure{Message: "the test is not deterministic"}
			}
		}
	}
	return executions, nil
}

// Replay repeats one execution, and returns its failure if it has one.
func Replay(replay string, body func()) (*Failure, error) {
	e := begin()
	defer running.Store(nil)
	return e.replay(replay, body)
}

func begin() *execution {
	background.Wait()
	e := newExecution()
	if !running.CompareAndSwap(nil, e) {
		panic("model: two runs at once")
	}
	return e
}

// explain runs a failed execution again, this time at the expense of a trace.
func (e *execution) explain(replay string, body func()) *Failure {
	message := e.failure
	if failure, _ := e.replay(replay, body); failure != nil {
		return failure
	}
	return &Failure{Message: fmt.Sprintf("%s\nthis did not recur: the test is not deterministic", message)}
}

func (e *execution) replay(replay string, body func()) (*Failure, error) {
	s, b, err := parseReplay(replay)
	if err != nil {
		return nil, err
	}
	if e.run(s, b, true, body); e.failure == "" {
		return nil, nil
	}
	return &Failure{e.failure, e.log, replay}, nil
}
