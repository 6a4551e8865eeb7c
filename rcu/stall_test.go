package rcu_test

import (
	"log"
	"math"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/kernsync/kernsync/internal/testing/testkit"
	"github.com/kernsync/kernsync/rcu"
)

func TestStallIsReportedAndNeverCutShort(t *testing.T) {
	for setting, want := range map[time.Duration][]time.Duration{
		0:                {21 * time.Second, 84 * time.Second},
		-1:               {21 * time.Second, 84 * time.Second},
		10 * time.Second: {10 * time.Second, 40 * time.Second, 70 * time.Second},
		math.MaxInt64:    nil,
	} {
		synctest.Test(t, func(t *testing.T) {
			stalls := make(chan rcu.Stall, 100)
			d := rcu.Domain{StallTimeout: setting, OnStall: func(s rcu.Stall) { stalls <- s }}
			leaveToken, leaveReader := byToken(&d), byReader(&d)
			updater := start(d.Synchronize)
			defer byToken(&d)() // too late to count
			d.Call(func() {})
			time.Sleep(90 * time.Second)
			wantWaiting(t, updater, "a stalled Synchronize")
			leaveToken()
			leaveReader()
			wantDone(t, updater, "Synchronize")

			var got []time.Duration
			for range len(stalls) {
				s := <-stalls
				if got = append(got, s.Waited); s.Readers != 2 || s.Pending != 1 {
					t.Errorf("got %+v, want 2 readers and 1 pending", s)
				}
			}
			if !slices.Equal(got, want) {
				t.Errorf("StallTimeout %v: reports after %v, want %v", setting, got, want)
			}
		})
	}
}

func TestOnStallMayBlockOnItsDomain(t *testing.T) {
	testkit.MisusesLocks(t)
	inBubbles(t, func(t *testing.T, enter entrance) {
		var d rcu.Domain
		reported := make(chan struct{})
		leave := enter(&d)
		d.OnStall = func(rcu.Stall) {
			leave()
			d.Synchronize()
			close(reported)
		}
		d.Synchronize()
		<-reported
		time.Sleep(time.Hour) // a second report would close the channel again
	})
}

func TestStallIsLoggedByDefault(t *testing.T) {
	testkit.MisusesLocks(t)
	var logged strings.Builder
	defer log.SetOutput(log.Writer())
	log.SetOutput(&logged) // where the default slog logger writes
	synctest.Test(t, func(t *testing.T) {
		var d rcu.Domain
		time.AfterFunc(time.Minute, byToken(&d))
		d.Synchronize()
	})
	const want = "WARN rcu: grace period stalled waited=21s readers=1 pending=0\n"
	if got := logged.String(); !strings.HasSuffix(got, want) {
		t.Errorf("logged %q, want %q", got, want)
	}
}
