package spin

import (
	"math/rand/v2"
	"runtime"
	"sync/atomic"

	"github.com/kernsync/kernsync/internal/model"
	"github.com/kernsync/kernsync/internal/race"
)

// procs is how many goroutines can run at once, or 0 until first asked.
var procs hint

// Asking for GOMAXPROCS takes the scheduler's lock, so only one call in this many does.
const callsPerRefresh = 256

// Possible reports whether another goroutine can run while the caller spins. It is soon right
// again after GOMAXPROCS has changed.
func Possible() bool {
	if model.Running() {
		return false // to the checker, a spin that succeeds is just a later first look
	}
	n := procs.load()
	if n == 0 || rand.Uint32()%callsPerRefresh == 0 {
		n = int32(min(runtime.GOMAXPROCS(0), runtime.NumCPU()))
		procs.store(n)
	}
	return n > 1
}

// Free reports whether a spin would cost nobody anything: another P is running, and no goroutine
// waits for this one. It is sync.Mutex's own test. Under the purego tag it is [Possible].
func Free() bool { return !model.Running() && schedulerAllows() }

// A hint steers only speed. So it is no cell, and the race detector does not see it.
type hint struct{ value atomic.Int32 }

func (h *hint) load() int32 {
	race.Disable()
	v := h.value.Load()
	race.Enable()
	return v
}

func (h *hint) add(delta int32) int32 {
	race.Disable()
	v := h.value.Add(delta)
	race.Enable()
	return v
}

func (h *hint) store(v int32) {
	race.Disable()
	if h.value.Load() != v { // or each store would take the line from all who read it
		h.value.Store(v)
	}
	race.Enable()
}
