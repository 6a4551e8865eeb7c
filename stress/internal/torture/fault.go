package torture

import (
	"cmp"
	"context"
	"regexp"
	"runtime"
	"slices"
	"time"

	"github.com/kernsync/kernsync/internal/race"
	"github.com/kernsync/kernsync/stress/internal/topology"
)

// A Fault is a scenario's check, set up with a broken primitive.
type Fault struct {
	Scenario string
	Flaw     string
	Setup    Setup
	Report   string // a regular expression that the violation must match

	Racy     bool // the flaw lets the check race on plain memory
	Parallel bool // the flaw shows only while two CPUs run at once
	// OnLastCPU says that the flaw shows only on the last of the host's CPUs, which must get the blame.
	OnLastCPU bool
	Stall     time.Duration // how soon to call it a hang, for a flaw that causes one
}

// An Outcome says what became of a [Fault].
type Outcome string

const (
	Caught  Outcome = "caught"
	Missed  Outcome = "missed"
	Skipped Outcome = "skipped"
)

// A Finding is the end of the hunt for one [Fault].
type Finding struct {
	Result
	Flaw    string
	Outcome Outcome
	Reason  string // for a miss; that of a skip is in the Result
}

// Hunt runs the check until it reports a violation, which has to be the right one,
// or until patience runs out.
func (f Fault) Hunt(ctx context.Context, patience time.Duration) Finding {
	found := Finding{Result: Result{Name: f.Scenario}, Flaw: f.Flaw, Outcome: Skipped}
	if found.Skipped = f.obstacle(); found.Skipped != "" {
		return found
	}
	config := Config{Duration: patience, Stall: cmp.Or(f.Stall, patience), Workers: 4, Seed: 1}
	s := Scenario{Name: f.Scenario, Setup: f.Setup}
	undo := func() {}
	if f.OnLastCPU { // or on a large host, no worker might ever get there
		ids := slices.Sorted(slices.Values(topology.Discover().CPUs.IDs()))
		undo = topology.Confine(ids[len(ids)-1:])
	}
	found.Result = Run(ctx, s, config)
	undo()
	blamed := true
	if f.OnLastCPU && found.Failed() {
		config.Host, config.Duration = topology.Discover(), 500*time.Millisecond
		found.Blame = inquiry{s, config, seedsFor(s.Name, 1), func() bool { return true }}.blame(ctx, found.Result)
		blamed = found.Blame == follows(slices.Max(config.Host.CPUs.IDs())) || ctx.Err() != nil
	}
	switch {
	case !blamed:
		found.Outcome, found.Reason = Missed, "the last CPU did not get the blame: "+found.Blame
	case slices.ContainsFunc(found.Details, regexp.MustCompile(f.Report).MatchString):
		found.Outcome = Caught
	case found.Failed():
		found.Outcome, found.Reason = Missed, "want a violation matching `"+f.Report+"`, got: "+found.Details[0]
	case found.Skipped != "": // by the scenario itself
	case ctx.Err() != nil:
		found.Skipped = "interrupted"
	default:
		found.Outcome, found.Reason = Missed, "no violation in "+patience.String()
	}
	return found
}

func (f Fault) obstacle() string {
	switch {
	case f.Racy && race.Enabled:
		return "the race detector would report it first"
	case f.OnLastCPU && !topology.Discover().CanBind:
		return topology.NoBinding
	case (f.Parallel || f.OnLastCPU) && min(runtime.NumCPU(), runtime.GOMAXPROCS(0)) < 2:
		return "one CPU cannot expose this fault"
	default:
		return ""
	}
}
