package harness

import (
	"cmp"
	"errors"
	"slices"
)

// A Row is one piece of work, those who do it and what is expected of ours.
type Row struct {
	Name  string // package/what
	Work  string // what one operation is, for the report
	Procs int    // GOMAXPROCS, or zero for DefaultProcs
	Ours  []Contender
	Peers []Contender
	Goals []Goal // each applies to every one of ours

	Family Family      // if it is a cell of the grid
	CPeers []Contender // having any adds the aim nearBestC
}

// Against returns the row with these C peers.
func (r Row) Against(cPeers ...Contender) Row {
	r.CPeers = cPeers
	return r
}

func (r Row) allGoals() []Goal {
	if len(r.CPeers) == 0 {
		return r.Goals
	}
	return slices.Concat(r.Goals, []Goal{nearBestC})
}

// DefaultProcs is fixed so that a row means the same on every machine.
const DefaultProcs = 2

func (r Row) Gomaxprocs() int { return cmp.Or(r.Procs, DefaultProcs) }

func (r Row) Contenders() []Contender { return slices.Concat(r.Ours, r.Peers, r.CPeers) }

// A Contender does a row's work with one implementation. Its run function
// builds fresh state, works through [trial.run] and checks the data it moved.
//
// Each contender spells out its own hot loop. Sharing one through an interface,
// a function value or a type parameter would add a call to every operation and
// hide whether the operation inlines. For the same reason a function that returns
// a contender with a loop in it is marked go:noinline: inlining it would copy the
// loop's closure, and the compiler inlines nothing into such a copy.
type Contender struct {
	Name string
	Run  func(*Trial) error
}

// ErrUnavailable, from a peer, means that this machine cannot run it.
// The row goes on without that peer.
var ErrUnavailable = errors.New("unavailable")

// A Metric names something measured, with its unit. Rows may declare their own
// and fill them in with [trial.record].
type Metric string

// The metrics that every trial records.
const (
	TimePerOp   Metric = "ns/op" // wall time over the operations of all workers
	Rate        Metric = "Mop/s"
	AllocsPerOp Metric = "allocs/op"
	Operations  Metric = "ops"

	CPUPerOp Metric = "CPU ns/op" // of the whole process; absent on a system that does not tell
)

// A Sample is the outcome of one trial.
type Sample map[Metric]float64

// A Family is the cells that are summed up together, and what their mean ratio should reach.
type Family struct {
	Name    string
	MeanAim float64
}

const (
	P50Wait     Metric = "p50 ns"
	P99Wait     Metric = "p99 ns"
	LongestWait Metric = "longest ns"
)

func (r Row) IsCell() bool { return r.Family != Family{} }
