package scenario

import (
	"context"
	"runtime"

	"github.com/kernsync/kernsync/rcu"
	"github.com/kernsync/kernsync/stress/internal/torture"
)

var rcuFaults = []torture.Fault{
	{Scenario: "rcu/pointer-assign", Flaw: "publishes too soon", Setup: storedSnapshots(publishedBy(zero[hastyPointer])), Report: "torn snapshot"},
	{Scenario: "rcu/pointer-update", Flaw: "swaps without comparing", Setup: updatedSnapshots(publishedBy(zero[blindPointer])), Report: "lost write|stale snapshot"},
	{Scenario: "rcu/toy", Flaw: "does not wait for readers", Setup: gracePeriods(zero[impatientToy]), Report: "early grace period", Racy: true},
	{Scenario: "rcu/domain", Flaw: "Synchronize does not wait", Setup: agedObjects(zero[impatientDomain], (*agingPool).bySynchronize), Report: "early grace period", Racy: true},
	{Scenario: "rcu/domain", Flaw: "SynchronizeContext hides giving up", Setup: agedObjects(zero[quietQuitter], (*agingPool).bySynchronize), Report: "early grace period", Racy: true},
	{Scenario: "rcu/domain", Flaw: "Poll is always true", Setup: agedObjects(zero[credulousPoll], (*agingPool).byPoll), Report: "early grace period", Racy: true},
	{Scenario: "rcu/domain", Flaw: "callbacks run at once", Setup: agedObjects(zero[eagerCallbacks], (*agingPool).byCallback), Report: "early grace period", Racy: true},
	{Scenario: "rcu/domain", Flaw: "overlooks Readers", Setup: agedObjects(zero[blindToReaders], (*agingPool).bySynchronize), Report: "early grace period", Racy: true},
	{Scenario: "rcu/domain", Flaw: "overlooks tokens", Setup: agedObjects(zero[blindToTokens], (*agingPool).bySynchronize), Report: "early grace period", Racy: true},
	{Scenario: "rcu/barrier", Flaw: "does not wait", Setup: callbackBarriers(zero[openBarrier]), Report: "wrong callback count"},
	{Scenario: "rcu/list", Flaw: "replaces in two steps", Setup: listWalks(zero[movingReplace]), Report: "broken walk"},
	{Scenario: "rcu/map", Flaw: "swaps in two steps", Setup: mapLookups(zero[gappySwap]), Report: "missed key|broken walk"},
	{Scenario: "rcu/map", Flaw: "does not delete", Setup: mapLookups(zero[hoardingMap]), Report: "lost write"},
	{Scenario: "rcu/map-compute", Flaw: "computes without the lock", Setup: mapUpdates(zero[unlockedCompute]), Report: "lost write"},
	{Scenario: "rcu/map-compute", Flaw: "swaps without comparing", Setup: mapUpdates(zero[blindMap]), Report: "lost write"},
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

type unlockedCompute struct{ rcu.Map[int, int] }

func (m *unlockedCompute) Compute(key int, f func(int, bool) (int, bool)) (int, bool) {
	value, keep := f(m.Load(key))
	if !keep {
		m.Delete(key)
		return 0, false
	}
	m.Store(key, value)
	return value, true
}

type blindMap struct{ rcu.Map[int, int] }

func (m *blindMap) CompareAndSwap(key, _, value int) bool {
	m.Store(key, value)
	return true
}
