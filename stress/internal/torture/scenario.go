// Package torture runs stress scenarios and turns whatever goes wrong in them
// (a violated invariant, a panic, a hang, no work at all) into a [Result].
//
// A scenario builds the state that its workers share, and adds the workers:
//
//	func(t *torture.Trial) {
//		var counter arch.Uint64
//		t.Go(t.Workers(), func(w *torture.Worker) {
//			for w.Running() {
//				before := counter.LoadAcquire()
//				if after := counter.Add(1); after <= before {
//					w.Fatalf("Add returned %d, want more than %d", after, before)
//				}
//				w.Did(1)
//			}
//		})
//	}
//
// The package uses none of the primitives under test, and a healthy run does
// not synchronise one worker with another outside [Worker.Together], since that
// could hide an ordering that a primitive fails to give.
package torture

import (
	"fmt"
	"time"

	"github.com/kernsync/kernsync/stress/internal/topology"
)

// A Scenario checks one invariant of one primitive.
type Scenario struct {
	Name   string // "package/what"
	Checks string // the invariant, in a line
	Setup  Setup

	// TwoParty says that, given two Workers, it has just two goroutines at work at a time, be they added by
	// [Trial.Go] or [Worker.Together]. Every other slice then binds them to pairs of CPUs.
	TwoParty bool
}

// A Setup builds a scenario's shared state and adds its workers with
// [Trial.Go]. They start when it returns. It runs afresh for every slice, and on
// a large host several times for one, so that independent copies load every core.
type Setup func(*Trial)

// A Config says how hard and how long to run.
type Config struct {
	Duration time.Duration // until workers are asked to finish
	Stall    time.Duration // this long without an operation is a hang
	Workers  int
	Seed     uint64
	Host     topology.Host     // the zero Host binds nothing
	Log      func(line string) // if not nil, is told of each slice before it begins
}

func (c Config) log(scenario string, under conditions) {
	if c.Log != nil {
		c.Log(fmt.Sprintf("%s, %v, on %s", scenario, under, under.describeCPUs(c.Host)))
	}
}
