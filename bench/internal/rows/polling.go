package rows

import (
	"math"
	"runtime"
	"sync"
	"time"

	"github.com/kernsync/kernsync/arch"
)

// A polling policy is what a caller does on finding a non-blocking queue full or
// empty. It sways the result more than the queue does, so all the contenders of
// a row get the same one.
type polling struct {
	pauses   int // calls of CPURelax after each miss
	patience int // misses in a row before it yields instead
}

// Both policies yield after about this many microseconds without progress.
const patienceMicros = 8

// stayAway looks again after about a microsecond, leaving the other side in
// possession of the shared cache lines meanwhile.
func stayAway() polling {
	return polling{pauses: pausesPerMicrosecond(), patience: patienceMicros}
}

// eager looks again at once.
func eager() polling {
	return polling{pauses: 1, patience: patienceMicros * pausesPerMicrosecond()}
}

// wait is called after a miss, with the number of misses just before it.
//
//go:noinline
func (p polling) wait(misses int) {
	if misses >= p.patience {
		runtime.Gosched()
		return
	}
	relax(p.pauses)
}

func relax(pauses int) {
	for range pauses {
		arch.CPURelax()
	}
}

// pausesPerMicrosecond is measured, as a pause lasts from one cycle to over a
// hundred depending on the processor.
var pausesPerMicrosecond = sync.OnceValue(func() int {
	const pauses, attempts = 10_000, 10
	fastest := time.Duration(math.MaxInt64)
	for range attempts {
		began := time.Now()
		relax(pauses)
		fastest = min(fastest, time.Since(began))
	}
	return max(1, int(pauses*time.Microsecond/max(fastest, time.Microsecond)))
})
