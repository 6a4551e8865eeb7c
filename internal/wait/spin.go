package wait

import (
	"math/rand/v2"
	"runtime"
	"sync/atomic"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/model"
	"github.com/kernsync/kernsync/internal/race"
)

// spinRounds bounds a spin to about what parking and waking cost, which is a
// microsecond or two where CPURelax takes 10 to 40 ns.
const spinRounds = 64

// procs caches GOMAXPROCS, since asking takes the scheduler's lock. It is 0
// until first asked. It steers only speed, so it is no cell.
var procs atomic.Int32

// canSpin reports whether the awaited goroutine can run while the caller spins.
func canSpin() bool {
	race.Disable()
	n := procs.Load()
	race.Enable()
	if n == 0 {
		n = refreshProcs()
	}
	return n > 1
}

func refreshProcs() int32 {
	n := int32(runtime.GOMAXPROCS(0))
	race.Disable()
	if procs.Load() != n {
		procs.Store(n)
	}
	race.Enable()
	return n
}

const parksPerRefresh = 64

// noteParking notices changes of GOMAXPROCS. Asking at every park would put the
// scheduler's lock on the path of every contended hand-over, and its callers have
// no word of their own in which to count parks.
func noteParking() {
	if !model.Running() && rand.Uint32()%parksPerRefresh == 0 {
		refreshProcs()
	}
}

// budget returns how many of the wanted rounds of spinning are worth doing.
func budget(rounds int) int {
	if model.Running() || !canSpin() {
		return 0 // to the checker, a spin that succeeds is just a later first look
	}
	return rounds
}

// Spin calls ready until it reports true or the budget is spent, and returns
// its last answer. It always calls it once.
func Spin(ready func() bool) bool {
	if ready() {
		return true
	}
	for range budget(spinRounds) {
		arch.CPURelax()
		if ready() {
			return true
		}
	}
	return false
}

// relax spins without looking at anything.
func relax(rounds int) {
	for range budget(rounds) {
		arch.CPURelax()
	}
}
