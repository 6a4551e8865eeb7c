//go:build race && !kernsync_model

package racetest

import (
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/kernsync/kernsync/internal/race"
	"github.com/kernsync/kernsync/internal/testing/testkit"
)

// A data is the user's own plain memory. Its methods name it in reports.
type data struct{ n int }

//go:noinline
func (d *data) write() { d.n++ }

//go:noinline
func (d *data) read() int { return d.n }

func written() *data {
	d := new(data)
	d.write()
	return d
}

// A stage counts a program's steps, unseen by the detector.
type stage struct{ n atomic.Int32 }

func (s *stage) advance() {
	race.Disable()
	defer race.Enable()
	s.n.Add(1)
}

// await sleeps, because a spin fills the detector's record of this goroutine, and a race
// with an access that has dropped out of that record goes unreported.
func (s *stage) await(n int) {
	race.Disable()
	defer race.Enable()
	for int(s.n.Load()) < n {
		time.Sleep(100 * time.Microsecond)
	}
}

// until needs no timeout of its own: the child process has one.
func until(cond func() bool) {
	for !cond() {
		runtime.Gosched()
	}
}

func untilParked(n int) { until(func() bool { return testkit.Parked() == n }) }

// together runs each function in a goroutine. None exits before all are done,
// since the detector may forget a goroutine that has.
func together(fs ...func()) {
	var all sync.WaitGroup
	var done stage
	for _, f := range fs {
		all.Go(func() {
			f()
			done.advance()
			done.await(len(fs))
		})
	}
	all.Wait()
}

// inTurn is together, one after another in time. The detector sees only the order
// that the functions make themselves, so its verdict does not depend on luck.
func inTurn(fs ...func()) {
	var turn stage
	turns := make([]func(), len(fs))
	for i, f := range fs {
		turns[i] = func() {
			turn.await(i)
			f()
			turn.advance()
		}
	}
	together(turns...)
}

func must(ok bool) {
	if !ok {
		panic("the program went wrong")
	}
}

func TestHarnessOrdersNothing(t *testing.T) {
	var d data
	racy(t, "inTurn", func() { inTurn(d.write, d.write) })
	racy(t, "untilParked", func() {
		inTurn(func() { d.write(); untilParked(0) }, func() { untilParked(0); d.write() })
	})
}
