package scenario

import (
	"context"
	"runtime"

	"github.com/kernsync/kernsync/rcu"
)

var rcuFaults = []fault{
	{scenario: "rcu/pointer-assign", flaw: "publishes too soon", setup: storedSnapshots(publishedBy(zero[hastyPointer])), report: "torn snapshot"},
	{scenario: "rcu/pointer-update", flaw: "swaps without comparing", setup: updatedSnapshots(publishedBy(zero[blindPointer])), report: "lost write|stale snapshot"},
	{scenario: "rcu/toy", flaw: "does not wait for readers", setup: gracePeriods(zero[impatientToy]), report: "early grace period", racy: true},
	{scenario: "rcu/domain", flaw: "Synchronize does not wait", setup: agedObjects(zero[impatientDomain], (*agingPool).bySynchronize), report: "early grace period", racy: true},
	{scenario: "rcu/domain", flaw: "SynchronizeContext hides giving up", setup: agedObjects(zero[quietQuitter], (*agingPool).bySynchronize), report: "early grace period", racy: true},
	{scenario: "rcu/domain", flaw: "Poll is always true", setup: agedObjects(zero[credulousPoll], (*agingPool).byPoll), report: "early grace period", racy: true},
	{scenario: "rcu/domain", flaw: "callbacks run at once", setup: agedObjects(zero[eagerCallbacks], (*agingPool).byCallback), report: "early grace period", racy: true},
	{scenario: "rcu/domain", flaw: "overlooks Readers", setup: agedObjects(zero[blindToReaders], (*agingPool).bySynchronize), report: "early grace period", racy: true},
	{scenario: "rcu/domain", flaw: "overlooks tokens", setup: agedObjects(zero[blindToTokens], (*agingPool).bySynchronize), report: "early grace period", racy: true},
	{scenario: "rcu/barrier", flaw: "does not wait", setup: callbackBarriers(zero[openBarrier]), report: "wrong callback count"},
	{scenario: "rcu/list", flaw: "replaces in two steps", setup: listWalks(zero[movingReplace]), report: "broken walk"},
	{scenario: "rcu/map", flaw: "swaps in two steps", setup: mapLookups(zero[gappySwap]), report: "missed key|broken walk"},
	{scenario: "rcu/map", flaw: "does not delete", setup: mapLookups(zero[hoardingMap]), report: "lost write"},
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

type impatientDomain struct{ rcu.Domain }

func (*impatientDomain) Synchronize() {}

type quietQuitter struct{ rcu.Domain }

func (d *quietQuitter) SynchronizeContext(ctx context.Context) error {
	d.Domain.SynchronizeContext(ctx)
	return nil
}

type credulousPoll struct{ rcu.Domain }

func (*credulousPoll) Poll(rcu.Cookie) bool { return true }

type eagerCallbacks struct{ rcu.Domain }

func (*eagerCallbacks) Call(f func()) { f() }

type blindToReaders struct {
	rcu.Domain
	unwatched rcu.Domain
}

func (d *blindToReaders) NewReader() *rcu.Reader { return d.unwatched.NewReader() }

type blindToTokens struct{ rcu.Domain }

func (*blindToTokens) ReadLock() rcu.Token  { return rcu.Token{} }
func (*blindToTokens) ReadUnlock(rcu.Token) {}

type openBarrier struct{ rcu.Domain }

func (*openBarrier) Barrier() {}

type movingReplace struct{ rcu.List[occupant] }

func (l *movingReplace) Replace(old occupantElement, o occupant) occupantElement {
	l.Remove(old)
	return l.PushBack(o)
}

type gappySwap struct{ rcu.Map[int, occupant] }

func (m *gappySwap) Swap(id int, o occupant) (occupant, bool) {
	defer m.Store(id, o)
	defer runtime.Gosched()
	return m.LoadAndDelete(id)
}

type hoardingMap struct{ rcu.Map[int, occupant] }

func (m *hoardingMap) LoadAndDelete(id int) (occupant, bool) { return m.Load(id) }
