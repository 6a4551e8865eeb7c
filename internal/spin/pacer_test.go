package spin

import "testing"

func TestPacerIsKeenFromAPeersSleepUntilASpinFails(t *testing.T) {
	var p Pacer
	p.Init(16)
	if p.Poll(func() bool { return true }) {
		t.Error("it spun though no peer has slept")
	}
	p.PeerSleeps()
	if !p.poll(func() bool { return true }) || !p.IsKeen() {
		t.Error("a spin that succeeded ended the spinning")
	}
	looks := 0
	if p.poll(func() bool { looks++; return false }) || p.IsKeen() || looks > int(Limit/lookInterval)+1 {
		t.Errorf("after a spin that failed in %d looks, IsKeen = %v", looks, p.IsKeen())
	}
}

func TestPacerTurnsAwaySpinnersBeyondTheLimit(t *testing.T) {
	var p Pacer
	p.Init(16)
	p.PeerSleeps()
	p.spinners.store(MaxSpinners)
	whileFree(t, func() bool {
		if p.Poll(func() bool { return true }) || p.spinners.load() != MaxSpinners {
			t.Error("one spinner too many got in, or the count is off")
		}
		return true
	})
	p.spinners.store(MaxSpinners - 1)
	whileFree(t, func() bool { return p.Poll(func() bool { return true }) })
}

func TestPacerAsksForUrgentWakesWhileItFindsBacklogs(t *testing.T) {
	var p Pacer
	p.Woke(true)
	wakes := 0
	for ; p.IsUrgent() && wakes < 100; wakes++ {
		p.Woke(false)
	}
	if wakes != 16 {
		t.Errorf("%d wake-ups were urgent after one backlog, want 16", wakes)
	}
	p.Woke(true)
	if p.PeerSleeps(); p.IsUrgent() {
		t.Error("wake-ups stay urgent though the waker sleeps too")
	}
}
