package wait

import (
	"runtime"
	"testing"

	"github.com/kernsync/kernsync/internal/testkit"
)

func TestBackoffIsBounded(t *testing.T) {
	testkit.SetProcs(t, 2)
	for _, c := range []struct {
		procs, winsAt, tries int
		won                  bool
	}{
		{2, 1, 1, true},
		{2, 4, 4, true},
		{2, 0, 4, false}, // around pauses of 32, 64 and 128
		{1, 1, 1, true},
		{1, 2, 1, false},
	} {
		runtime.GOMAXPROCS(c.procs)
		procs.Store(0) // as in a new process
		tries, won := 0, false
		testkit.Run(t, func() {
			won = Backoff(func() bool { tries++; return tries == c.winsAt })
		})
		if tries != c.tries || won != c.won {
			t.Errorf("Backoff = %v after %d tries, want %+v", won, tries, c)
		}
	}
}

func TestGiveWayLastsOnlyWhileTheHolderRunsFlatOut(t *testing.T) {
	testkit.SetProcs(t, 2)
	for _, c := range []struct {
		procs   int
		changes uint32 // in each pause
		pauses  int
	}{
		{2, 0, 1},
		{2, 15, 1},
		{2, 16, 2}, // enough for a pause of 32, but not for one of 64
		{2, 1 << 31, 4},
		{1, 1 << 31, 0},
	} {
		runtime.GOMAXPROCS(c.procs)
		procs.Store(0)
		looks := 0
		testkit.Run(t, func() {
			GiveWay(func() uint32 { looks++; return uint32(looks) * c.changes })
		})
		if looks != 2*c.pauses {
			t.Errorf("%d looks, want two for each pause of %+v", looks, c)
		}
	}
}
