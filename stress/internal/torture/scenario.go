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

import "time"

// A Scenario checks one invariant of one primitive.
type Scenario struct {
	Name   string // "package/what"
	Checks string // the invariant, in a line
	Setup  Setup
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
}
