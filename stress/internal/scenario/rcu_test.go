package scenario

import (
	"runtime"

	"github.com/kernsync/kernsync/rcu"
)

var rcuFaults = []fault{
	{scenario: "rcu/pointer-assign", flaw: "publishes too soon", setup: storedSnapshots(publishedBy(zero[hastyPointer])), report: "torn snapshot"},
	{scenario: "rcu/pointer-update", flaw: "swaps without comparing", setup: updatedSnapshots(publishedBy(zero[blindPointer])), report: "lost write|stale snapshot"},
	{scenario: "rcu/toy", flaw: "does not wait for readers", setup: gracePeriods(zero[impatientToy]), report: "early grace period", racy: true},
}

// A hastyPointer shows readers an object whose fields have not all arrived.
type hastyPointer struct{ rcu.Pointer[snapshot] }

func (p *hastyPointer) Assign(s *snapshot) {
	p.Pointer.Assign(&snapshot{writes: s.writes})
	runtime.Gosched()
	p.Pointer.Assign(s)
}

type blindPointer struct{ rcu.Pointer[snapshot] }

func (p *blindPointer) CompareAndSwap(_, next *snapshot) bool {
	p.Assign(next)
	return true
}

type impatientToy struct{ rcu.Toy }

func (*impatientToy) Synchronize() {}
