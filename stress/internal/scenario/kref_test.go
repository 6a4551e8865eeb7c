package scenario

import "sync/atomic"

var krefFaults = []fault{
	{scenario: "kref/release", flaw: "revives a count of zero", setup: lastHolderReleases(zero[revivingRef]), report: "use after release", racy: true},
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
