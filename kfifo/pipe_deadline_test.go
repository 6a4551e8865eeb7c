package kfifo

import (
	"testing"
	"testing/synctest"
	"time"

	"github.com/kernsync/kernsync/internal/park"
	"github.com/kernsync/kernsync/internal/testing/chantest"
)

func withDeadline(t *testing.T, f func(t *testing.T, d *deadline, expect func(expired bool))) {
	chantest.InBubble(t, func(t *testing.T) {
		var d deadline
		d.Init()
		f(t, &d, func(want bool) {
			t.Helper()
			if synctest.Wait(); d.Expired() != want || park.IsDone(d.Done()) != want {
				t.Fatalf("Expired = %v and done = %v, want %v", d.Expired(), park.IsDone(d.Done()), want)
			}
		})
	})
}

func TestDeadlineExpiresAtItsLatestSetting(t *testing.T) {
	withDeadline(t, func(t *testing.T, d *deadline, expect func(bool)) {
		early := d.Done()
		for _, after := range []time.Duration{time.Hour, time.Second, time.Minute} {
			d.Set(time.Now().Add(after))
		}
		time.Sleep(time.Minute - 1)
		expect(false)
		time.Sleep(time.Nanosecond)
		if expect(true); !park.IsDone(early) {
			t.Error("one who waited from before the settings was not told")
		}
	})
}

func TestDeadlineCanBeLiftedAndRenewed(t *testing.T) {
	withDeadline(t, func(_ *testing.T, d *deadline, expect func(bool)) {
		for _, next := range []time.Time{{}, time.Now().Add(time.Hour)} {
			d.Set(time.Now())
			d.Set(time.Now().Add(-time.Second))
			expect(true)
			d.Set(next)
			expect(false)
		}
		d.Set(time.Time{})
		time.Sleep(2 * time.Hour)
		expect(false)
	})
}

func TestDeadlineIgnoresTimerThatWasReplaced(t *testing.T) {
	withDeadline(t, func(_ *testing.T, d *deadline, expect func(bool)) {
		d.Set(time.Now().Add(time.Second))
		replaced := d.setting
		d.Set(time.Time{})
		d.fire(replaced)
		expect(false)
	})
}

func TestDeadlineEndsForGood(t *testing.T) {
	withDeadline(t, func(t *testing.T, d *deadline, expect func(bool)) {
		d.Set(time.Now().Add(time.Hour))
		timer := d.timer
		d.End()
		d.End()
		d.Set(time.Time{})
		if expect(true); timer.Stop() {
			t.Error("the timer was left running")
		}
	})
}
