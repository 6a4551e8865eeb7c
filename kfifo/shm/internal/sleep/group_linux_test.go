package sleep

import (
	"math/rand/v2"
	"os"
	"testing"
	"testing/synctest"
	"time"
	"unsafe"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/testing/testkit"
)

// A sleeper waits for its own bell, with a timeout that cannot make up for a lost wake-up.
type sleeper struct {
	bell Bell
	rung arch.Uint32
	task testkit.Task
}

func (s *sleeper) await(t *testing.T) {
	for ready := func() bool { return s.rung.ReadOnce() != 0 }; !ready(); {
		if err := s.bell.Sleep(time.Hour, ready); err != nil {
			t.Error(err)
			return
		}
	}
}

func (s *sleeper) ring() {
	s.rung.WriteOnce(1)
	s.bell.Ring()
}

//go:norace
func seated() (n int) {
	groups.mu.lock()
	for g := groups.first; g != nil; g = g.next {
		n += g.taken
	}
	groups.mu.unlock()
	return n
}

//go:norace
func firstLeaderIsWatching() bool {
	groups.mu.lock()
	defer groups.mu.unlock()
	return groups.first.watching
}

func awaitSeated(t *testing.T, n int) {
	t.Helper()
	testkit.Eventually(t, "the sleepers to settle", func() bool { return seated() == n })
}

const noSuchCall = 9999

// inGroups runs a test with and without futex_waitv, and with no sleeper alone.
func inGroups(t *testing.T, test func(*testing.T)) {
	addAlone(maxAloneWithoutWaitv)
	defer addAlone(-maxAloneWithoutWaitv)
	t.Run("futex_waitv", test)
	defer func(number uintptr) { sysFutexWaitv = number }(sysFutexWaitv)
	sysFutexWaitv = noSuchCall
	t.Run("old kernel", test)
}

func TestSleepersShareThreads(t *testing.T) {
	threads := func() int {
		tasks, err := os.ReadDir("/proc/self/task")
		if err != nil {
			t.Skip(err)
		}
		return len(tasks)
	}
	if err := futexWaitAny([]futexEntry{entryFor(unsafe.Pointer(&alone), 0)}, 0); err != nil {
		t.Skip(err)
	}
	testkit.SetProcs(t, 2)
	sleepers, before := make([]sleeper, 1000), threads()
	for i := range sleepers {
		s := &sleepers[i]
		s.task = testkit.Go(func() { s.await(t) })
		defer testkit.Wait(t, s.task)
		defer s.ring()
	}
	testkit.Eventually(t, "the sleepers to settle", func() bool { return seated()+int(addAlone(0)) == len(sleepers) })
	if added := threads() - before; added > 150 {
		t.Errorf("%d sleepers added %d threads", len(sleepers), added)
	}
}

func TestOldKernelPrefersThreadsToPolling(t *testing.T) {
	defer func(number uintptr) { sysFutexWaitv = number }(sysFutexWaitv)
	sysFutexWaitv = noSuchCall
	addAlone(maxAlone)
	defer addAlone(-maxAlone)
	s := new(sleeper)
	defer testkit.Wait(t, testkit.Go(func() { s.await(t) }))
	defer s.ring()
	testkit.Eventually(t, "the sleeper to take a thread", func() bool { return addAlone(0) == maxAlone+1 && seated() == 0 })
}

func TestEachInAGroupWakesForItsOwnBell(t *testing.T) {
	inGroups(t, func(t *testing.T) {
		sleepers := make([]sleeper, groupSeats+3)
		for i := range sleepers {
			s := &sleepers[i]
			s.task = testkit.Go(func() { s.await(t) })
			awaitSeated(t, i+1)
		}
		// The first are the leaders, so that their places have to be filled again and again.
		const leaders = 8
		for i := range leaders {
			sleepers[i].ring()
			testkit.Wait(t, sleepers[i].task)
		}
		rest := sleepers[leaders:]
		for n, i := range rand.Perm(len(rest)) {
			if rest[i].ring(); n < 8 {
				testkit.Wait(t, rest[i].task)
			}
		}
		for i := range rest {
			testkit.Wait(t, rest[i].task)
		}
		awaitSeated(t, 0)
	})
}

func TestLeaderWatchesForANewcomer(t *testing.T) {
	inGroups(t, func(t *testing.T) {
		leader := new(sleeper)
		defer testkit.Wait(t, testkit.Go(func() { leader.await(t) }))
		defer leader.ring()
		awaitSeated(t, 1)
		for range 5 {
			testkit.Eventually(t, "the leader to make its list", firstLeaderIsWatching)
			s := new(sleeper)
			task := testkit.Go(func() { s.await(t) })
			awaitSeated(t, 2)
			s.ring()
			testkit.Wait(t, task)
		}
		testkit.Run(t, func() { new(Bell).Sleep(time.Millisecond, func() bool { return false }) })
	})
}

// A seat that was first used in a bubble is used again outside it, and the other way round.
func TestGroupsCrossBubbles(t *testing.T) {
	inGroups(t, func(t *testing.T) {
		groups.first = nil
		for _, bubbled := range [][2]bool{{false, true}, {true, false}, {true, true}} {
			var sleepers [2]sleeper
			for i := range sleepers {
				s := &sleepers[i]
				s.task = testkit.Go(func() {
					if bubbled[i] {
						synctest.Test(t, s.await)
					} else {
						s.await(t)
					}
				})
				awaitSeated(t, i+1)
			}
			for _, i := range []int{1, 0} {
				sleepers[i].ring()
				testkit.Wait(t, sleepers[i].task)
			}
		}
	})
}
