package wait

import (
	"runtime"
	"testing"

	"github.com/kernsync/kernsync/internal/testkit"
)

// spinUntilLook spins on a condition that comes true at the given look, or never for 0.
func spinUntilLook(t *testing.T, readyAt int) (looks int, ready bool) {
	testkit.Run(t, func() {
		ready = Spin(func() bool { looks++; return looks == readyAt })
	})
	return looks, ready
}

func TestSpinIsBounded(t *testing.T) {
	testkit.SetProcs(t, 2)
	for _, c := range []struct {
		procs, readyAt, looks int
		ready                 bool
	}{
		{2, 1, 1, true},
		{2, 5, 5, true},
		{2, 0, spinRounds + 1, false},
		{1, 1, 1, true},
		{1, 2, 1, false},
	} {
		runtime.GOMAXPROCS(c.procs)
		procs.Store(0) // as in a new process
		if looks, ready := spinUntilLook(t, c.readyAt); looks != c.looks || ready != c.ready {
			t.Errorf("Spin = %v after %d looks, want %+v", ready, looks, c)
		}
	}
}

func TestParkingNoticesAChangeOfProcs(t *testing.T) {
	testkit.SetProcs(t, 2)
	var p parker
	p.arm()
	for _, n := range []int{1, 2, 1, 4} {
		runtime.GOMAXPROCS(n)
		testkit.Run(t, func() {
			for range 4000 { // only about one park in 64 asks
				p.arm()
				p.unpark()
				p.park()
			}
		})
		if looks, _ := spinUntilLook(t, 0); (looks > 1) != (n > 1) {
			t.Errorf("Spin looked %d times at GOMAXPROCS=%d", looks, n)
		}
	}
}
