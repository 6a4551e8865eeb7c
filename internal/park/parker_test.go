package park

import (
	"runtime"
	"testing"
	"testing/synctest"
	"time"
)

func closed() <-chan struct{} {
	done := make(chan struct{})
	close(done)
	return done
}

// exercise takes p through a wake-up that comes first, one that follows a cancellation, and none at all.
func exercise(t *testing.T, p *Parker, kind Kind) {
	t.Helper()
	p.Prepare(kind)
	p.Unpark()
	p.Park(nil)
	if p.Park(closed()) {
		t.Error("one Unpark ended two Parks")
	}
	go p.Unpark()
	if !p.Park(make(chan struct{})) {
		t.Error("Park gave up unasked")
	}
	if p.Park(closed()) {
		t.Error("woken without an Unpark")
	}
	p.Finish()
}

func TestParkerIsReusedAcrossKindsAndBubbles(t *testing.T) {
	defer runtime.SetMutexProfileFraction(runtime.SetMutexProfileFraction(-1))
	var p Parker
	for profile := range 2 {
		runtime.SetMutexProfileFraction(profile)
		for _, kind := range []Kind{Plain, Contended, Durable} {
			synctest.Test(t, func(t *testing.T) { exercise(t, &p, kind) })
			exercise(t, &p, kind)
		}
	}
}

func TestDurableSleepLetsTheClockAdvance(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var p Parker
		p.Prepare(KindHere())
		start := time.Now()
		time.AfterFunc(time.Hour, p.Unpark)
		p.Park(nil)
		if slept := time.Since(start); slept != time.Hour {
			t.Errorf("slept %v, want an hour", slept)
		}
	})
}
