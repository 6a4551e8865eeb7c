package rcu_test

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"testing"
	"testing/synctest"
	"time"
	"weak"

	"github.com/kernsync/kernsync/internal/testing/testkit"
	"github.com/kernsync/kernsync/rcu"
)

func wantPending(t *testing.T, d *rcu.Domain, want int) {
	t.Helper()
	synctest.Wait()
	if got := d.Pending(); got != want {
		t.Errorf("%d callbacks pending, want %d", got, want)
	}
}

func TestCallbacksWaitForSectionsAndRunInBatches(t *testing.T) {
	inBubbles(t, func(t *testing.T, enter entrance) {
		d := rcu.Domain{MaxPending: 1} // which Call ignores
		var ran []int
		leaveFirst := enter(&d)
		d.Call(func() { ran = append(ran, 0) })
		wantPending(t, &d, 1)
		leaveSecond := enter(&d)
		for i := range 3 {
			d.Call(func() { ran = append(ran, i+1) })
		}
		leaveFirst()
		wantPending(t, &d, 3)
		defer enter(&d)() // would hold up a third grace period
		leaveSecond()
		wantPending(t, &d, 0)
		if want := []int{0, 1, 2, 3}; !slices.Equal(ran, want) {
			t.Errorf("ran %v, want %v", ran, want)
		}
	})
}

func TestBarrierCoversEarlierCallbacksOnly(t *testing.T) {
	inBubbles(t, func(t *testing.T, enter entrance) {
		var d rcu.Domain
		leave := enter(&d)
		wantDone(t, start(d.Barrier), "with no callbacks, Barrier")
		leave()

		first, second := make(chan struct{}), make(chan struct{})
		defer close(second)
		d.Call(func() {
			<-first
			d.Synchronize()
			d.Call(func() { <-second })
		})
		barrier := start(d.Barrier)
		wantDone(t, start(d.Synchronize), "during a callback, Synchronize")
		wantWaiting(t, barrier, "during a callback, Barrier")
		close(first)
		wantDone(t, barrier, "Barrier")
		wantPending(t, &d, 1)
	})
}

func TestCallWaitPushesBack(t *testing.T) {
	testkit.MisusesLocks(t)
	for setting, limit := range map[int]int{3: 3, 0: 10_000, -1: 10_000} {
		synctest.Test(t, func(t *testing.T) {
			d := rcu.Domain{MaxPending: setting}
			ran := 0
			leave := byToken(&d)
			flood := start(func() {
				for range limit + 5 {
					if err := d.CallWait(t.Context(), func() { ran++ }); err != nil {
						t.Error(err)
					}
				}
			})
			ctx, cancel := context.WithTimeout(t.Context(), time.Second)
			defer cancel()
			if err := d.CallWait(ctx, func() { t.Error("a refused callback ran") }); !errors.Is(err, context.DeadlineExceeded) {
				t.Errorf("CallWait at the limit returned %v", err)
			}
			if err := d.CallWait(testkit.DoneWithoutErr(), func() {}); err != context.Canceled {
				t.Errorf("with a context that is done without an error, got %v", err)
			}
			wantPending(t, &d, limit)
			leave()
			wantDone(t, flood, "CallWait")
			if ran != limit+5 {
				t.Errorf("%d callbacks ran, want %d", ran, limit+5)
			}
		})
	}
}

func TestCallbacksSurviveGoexit(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var d rcu.Domain
		ran := 0
		for range 2 {
			d.Read(func() {
				d.Call(runtime.Goexit)
				d.Call(func() { ran++ })
				d.Call(runtime.Goexit)
			})
			wantPending(t, &d, 0)
		}
		if ran != 2 {
			t.Errorf("%d callbacks ran, want 2", ran)
		}
	})
}

func TestFinishedCallbackIsForgottenBeforeItsBatchEnds(t *testing.T) {
	var d rcu.Domain
	captured, release := new(blob), make(chan struct{})
	watched := weak.Make(captured)
	d.Call(func() { // from here, the two are sure to share a batch
		d.Call(func() { captured[0]++ })
		d.Call(func() { <-release })
	})
	awaitCollected(t, "what a finished callback captured", watched)
	close(release)
	testkit.Run(t, d.Barrier)
}
