package main

import (
	"cmp"
	"errors"
	"slices"
)

// allRows lists every row; each library package has its own file of them.
func allRows() []row {
	return slices.Concat(
		gridRows(),
		limitRows(),
		kfifoRows(),
		chanRows(),
		pipeRows(),
		queueRows(),
		selectRows(),
		shmRows(),
		ticketRows(),
		mcsRows(),
		spinlockRows(),
		krefRows(),
		percpuRows(),
		percpuLockRows(),
		seqlockRows(),
		rcuRows(),
		keyedMapRows(),
		scaleRows(),
		lockdepRows(),
	)
}

// A row is one piece of work, those who do it and what is expected of ours.
type row struct {
	name  string // package/what
	work  string // what one operation is, for the report
	procs int    // GOMAXPROCS, or zero for defaultProcs
	ours  []contender
	peers []contender
	goals []goal // each applies to every one of ours

	family family      // if it is a cell of the grid
	cPeers []contender // having any adds the aim nearBestC
}

// against returns the row with these C peers.
func (r row) against(cPeers ...contender) row {
	r.cPeers = cPeers
	return r
}

func (r row) allGoals() []goal {
	if len(r.cPeers) == 0 {
		return r.goals
	}
	return slices.Concat(r.goals, []goal{nearBestC})
}

// defaultProcs is fixed so that a row means the same on every machine.
const defaultProcs = 2

func (r row) gomaxprocs() int { return cmp.Or(r.procs, defaultProcs) }

func (r row) contenders() []contender { return slices.Concat(r.ours, r.peers, r.cPeers) }

// A contender does a row's work with one implementation. Its run function
// builds fresh state, works through [trial.run] and checks the data it moved.
//
// Each contender spells out its own hot loop. Sharing one through an interface,
// a function value or a type parameter would add a call to every operation and
// hide whether the operation inlines. For the same reason a function that returns
// a contender with a loop in it is marked go:noinline: inlining it would copy the
// loop's closure, and the compiler inlines nothing into such a copy.
type contender struct {
	name string
	run  func(*trial) error
}

// errUnavailable, from a peer, means that this machine cannot run it.
// The row goes on without that peer.
var errUnavailable = errors.New("unavailable")

// A metric names something measured, with its unit. Rows may declare their own
// and fill them in with [trial.record].
type metric string

// The metrics that every trial records.
const (
	timePerOp   metric = "ns/op" // wall time over the operations of all workers
	rate        metric = "Mop/s"
	allocsPerOp metric = "allocs/op"
	operations  metric = "ops"

	cpuPerOp metric = "CPU ns/op" // of the whole process; absent on a system that does not tell
)

// A sample is the outcome of one trial.
type sample map[metric]float64
