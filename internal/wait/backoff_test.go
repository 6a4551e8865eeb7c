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
