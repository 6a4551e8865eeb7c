package park

import (
	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/inline"
	"github.com/kernsync/kernsync/internal/membarrier"
	"github.com/kernsync/kernsync/internal/model"
	"github.com/kernsync/kernsync/internal/race"
)

// A SoleWaiter lets one goroutine sleep until another, the notifier, has got far enough. The notifier
// reports each step that it takes. Each role may change hands. The zero value is ready to use.
//
// The two need a full barrier between them. A fence at every step would cost more than the step, and a
// HeavyMb at every sleep more than the sleep. So there are two modes: the notifier fences while sleeps
// are frequent, and after many steps that woke nobody it leaves the barrier to the sleeper.
//
//	light <--- many steps unheard --- fenced <--- Wake --- sleeping
//	light -------- NotifierRests ---> fenced ---- SmpMb --> sleeping
//	light ------------------------ HeavyMb ---------------> sleeping
//
// The race detector sees none of the notifier's accesses. It would otherwise order all that a sleeper
// had done before its waker, and miss races between the two.
type SoleWaiter struct {
	mode    arch.Uint32
	Urgent  bool // as a Parker's; it belongs to the sleeper
	sleeper Parker
	signal  Signal // the sleeper may be in a select instead
}

const (
	fenced = iota
	light
	sleeping
)

// A Notifier is what the notifier of one [SoleWaiter] remembers. It is apart so that it can lie in
// that side's own cache line. The zero value is ready to use.
type Notifier struct {
	unheard   uint16 // steps since the last one that woke somebody
	doublings uint8  // of minPatience
	wentLight bool
}

const (
	// So many steps must go unheard before the mode turns light. At first that is few enough for a
	// notifier with a core to itself to lose next to nothing.
	minPatience = 32
	// At most it is 4,096 fences, which is what a HeavyMb costs. So however the sleeper behaves, the cost
	// is at most twice what the better mode's would have been.
	maxDoublings = 7
)

func (n *Notifier) patience() uint16 {
	if model.Running() {
		return 1
	}
	return minPatience << n.doublings
}

// Unattended follows a step, and reports whether the notifier may leave out its Notify. It is apart so
// that it inlines. Together they are a full barrier with respect to Sleep and Sync.
func (s *SoleWaiter) Unattended() bool {
	// Orders the notifier's step before the look at the mode. Pairs with the HeavyMb in announce.
	arch.LightMb()
	return s.mode.ReadOnce() == light
}

// Notify wakes the sleeper, if there is one. Only the notifier may call it.
func (s *SoleWaiter) Notify(n *Notifier) {
	if n.wentLight { // and the sleeper has paid a HeavyMb to end that
		n.wentLight = false
		n.doublings = min(n.doublings+2, maxDoublings)
	}
	if s.Wake() {
		n.unheard = 0
		return
	}
	n.unheard++
	if n.unheard >= n.patience() {
		membarrier.Start()
		n.unheard = 0
		race.Disable()
		// Acquire: the change of mode before the look at the signal. Pairs with announce.
		n.wentLight = s.mode.CompareAndSwap(fenced, light)
		race.Enable()
		s.fireIfArmed() // it may have been since Wake looked, and we are about to stop looking
	}
}

func (s *SoleWaiter) fireIfArmed() bool {
	armed := s.signal.IsArmed()
	if armed {
		s.signal.Fire()
	}
	return armed
}

// NotifierRests says that the notifier is about to sleep itself, so that the other side can do so
// without a HeavyMb. Two goroutines that take turns on one core thus pay for neither kind of barrier.
func (s *SoleWaiter) NotifierRests(n *Notifier) {
	race.Disable()
	// Release: the steps taken without a fence before the change of mode. Pairs with announce.
	if n.wentLight && s.mode.CompareAndSwap(light, fenced) {
		n.wentLight = false
		n.doublings = max(n.doublings, 1) - 1
	}
	race.Enable()
}

// Wake wakes the sleeper and reports whether there was one. Anyone may call it.
//
//go:norace
func (s *SoleWaiter) Wake() bool {
	if !s.claimSleeper() {
		// Orders the caller's change before the next look at the mode. Pairs with either barrier in
		// announce.
		arch.SmpMb()
		if !s.claimSleeper() {
			return s.fireIfArmed()
		}
	}
	s.fireIfArmed()
	if model.Enabled {
		model.Read(&s.sleeper)
	}
	s.sleeper.Unpark()
	return true
}

func (s *SoleWaiter) claimSleeper() bool {
	race.Disable()
	// Acquire: the claim before the look at who sleeps. Pairs with announce.
	claimed := s.mode.ReadOnce() == sleeping && s.mode.CompareAndSwap(sleeping, fenced)
	race.Enable()
	return claimed
}

// Sleep parks until ready reports true, or done is closed, and returns ready's last answer. Only the
// sleeper may call it.
func (s *SoleWaiter) Sleep(kind Kind, done <-chan struct{}, ready func() bool) (ok bool) {
	inline.Do(func() {
		for !ok {
			s.prepare(kind)
			if ok = ready(); ok || !s.sleeper.Park(done) {
				s.withdraw()
				return
			}
			ok = ready()
		}
	})
	return ok
}

//go:norace
func (s *SoleWaiter) prepare(kind Kind) {
	if model.Enabled {
		model.Write(&s.sleeper)
	}
	s.sleeper.Prepare(kind)
	s.sleeper.Urgent = s.Urgent
	s.announce(sleeping)
}

func (s *SoleWaiter) withdraw() {
	if !s.claimSleeper() {
		s.sleeper.Park(nil) // a waker was first
	}
	s.sleeper.Finish()
}

// Watch is [Signal.Watch] in place of Sleep. Only the sleeper may call it.
func (s *SoleWaiter) Watch(kind Kind, ready func() bool) <-chan struct{} {
	return s.signal.watch(kind, s.Sync, ready)
}

// Sync is the sleeper's half of the barrier, without the sleep.
func (s *SoleWaiter) Sync() { s.announce(fenced) }

func (s *SoleWaiter) announce(mode uint32) {
	race.Disable()
	// Release: who sleeps before the announcement. Pairs with claimSleeper.
	was := s.mode.Swap(mode)
	race.Enable()
	if was == light {
		// Orders the announcement before the recheck. Pairs with Unattended.
		arch.HeavyMb()
	} else {
		// Orders the announcement before the recheck. Pairs with Wake.
		AfterUpdate()
	}
}
