package rcu_test

import (
	"context"
	"errors"
	"runtime"
	"testing"
	"testing/synctest"
	"time"

	"github.com/kernsync/kernsync/internal/testing/testkit"
	"github.com/kernsync/kernsync/rcu"
)

func TestSynchronizeWaitsForEarlierSectionsOnly(t *testing.T) {
	inBubbles(t, func(t *testing.T, enter entrance) {
		var d rcu.Domain
		for range 3 { // under both indexes
			leave := enter(&d)
			updater := start(d.Synchronize)
			leaveToken, leaveReader := byToken(&d), byReader(&d)
			wantWaiting(t, updater, "Synchronize")
			leave()
			wantDone(t, updater, "with only later sections open, Synchronize")
			leaveToken()
			leaveReader()
		}
	})
}

func TestLateCallersShareTheNextGracePeriod(t *testing.T) {
	inBubbles(t, func(t *testing.T, enter entrance) {
		var d rcu.Domain
		leaveFirst := enter(&d)
		early := start(d.Synchronize)
		leaveSecond := enter(&d)
		late := []testkit.Task{start(d.Synchronize), start(d.Synchronize), start(d.Synchronize)}
		leaveFirst()
		wantDone(t, early, "the early Synchronize")
		defer enter(&d)() // would hold up a third grace period
		for _, updater := range late {
			wantWaiting(t, updater, "a late Synchronize")
		}
		leaveSecond()
		for _, updater := range late {
			wantDone(t, updater, "a late Synchronize")
		}
	})
}

func TestOverlappingSectionsStarveNobody(t *testing.T) {
	eachEntrance(t, func(t *testing.T, enter entrance) {
		var d rcu.Domain
		leave := enter(&d)
		updater := testkit.Go(func() {
			for range 20 {
				d.Synchronize()
			}
		})
		testkit.Eventually(t, "20 grace periods with never a moment between sections", func() bool {
			next := enter(&d)
			leave()
			leave = next
			return updater.Done()
		})
		leave()
	})
}

func TestLongWaitUsesNoCPU(t *testing.T) {
	d := rcu.Domain{MaxPending: 1}
	leaveToken, leaveReader := byToken(&d), byReader(&d)
	d.Call(func() {})
	defer testkit.Wait(t,
		testkit.Go(d.Synchronize),
		testkit.Go(d.Barrier),
		testkit.Go(func() { d.SynchronizeContext(t.Context()) }),
		testkit.Go(func() { d.CallWait(t.Context(), func() {}) }))
	defer leaveToken()
	defer leaveReader()
	testkit.Idle(t)
}

func TestSynchronizeContextGivesUpHarmlessly(t *testing.T) {
	testkit.MisusesLocks(t)
	inBubbles(t, func(t *testing.T, enter entrance) {
		var d rcu.Domain
		leave := enter(&d)
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		for _, when := range []string{"expires", "has expired"} {
			if err := d.SynchronizeContext(ctx); !errors.Is(err, context.DeadlineExceeded) {
				t.Errorf("with a context that %s, got %v", when, err)
			}
		}
		if err := d.SynchronizeContext(testkit.DoneWithoutErr()); err != context.Canceled {
			t.Errorf("with a context that is done without an error, got %v", err)
		}
		patient := start(func() {
			if err := d.SynchronizeContext(t.Context()); err != nil {
				t.Error(err)
			}
		})
		wantWaiting(t, patient, "the next SynchronizeContext")
		leave()
		wantDone(t, patient, "the next SynchronizeContext")
	})
}

func TestPoll(t *testing.T) {
	inBubbles(t, func(t *testing.T, enter entrance) {
		var d rcu.Domain
		leaveFirst := enter(&d)
		first := d.StartPoll()
		synctest.Wait()
		leaveSecond := enter(&d)
		second := d.StartPoll()
		check := func(want [3]bool) {
			t.Helper()
			synctest.Wait()
			if got := [3]bool{d.Poll(rcu.Cookie{}), d.Poll(first), d.Poll(second)}; got != want {
				t.Errorf("the zero, first and second cookies poll %v, want %v", got, want)
			}
		}
		check([3]bool{true, false, false})
		leaveFirst()
		check([3]bool{true, true, false})
		leaveSecond()
		check([3]bool{true, true, true})
	})
}

// synctest.Test fails if a goroutine of its bubble never ends.
func TestIdleDomainOwnsNoGoroutine(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var d rcu.Domain
		for range 2 { // it starts them again when they are needed
			ran := false
			d.Read(runtime.Gosched)
			cookie := d.StartPoll()
			d.Call(func() { ran = true })
			if synctest.Wait(); !ran || !d.Poll(cookie) {
				t.Errorf("callback ran: %v; cookie polls %v", ran, d.Poll(cookie))
			}
		}
	})
}
