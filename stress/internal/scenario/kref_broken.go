package scenario

import (
	"sync/atomic"

	"github.com/kernsync/kernsync/stress/internal/torture"
)

var krefFaults = []torture.Fault{
	{Scenario: "kref/release", Flaw: "revives a count of zero", Setup: lastHolderReleases(zero[revivingRef]), Report: "use after release", Racy: true},
}

type revivingRef struct{ count atomic.Int64 }

func (r *revivingRef) Init()               { r.count.Store(1) }
func (r *revivingRef) Get()                { r.count.Add(1) }
func (r *revivingRef) GetUnlessZero() bool { r.Get(); return true }

func (r *revivingRef) Put(release func()) bool {
	last := r.count.Add(-1) == 0
	if last {
		release()
	}
	return last
}
