//go:build (!(amd64 || arm64) || !gc || purego || race) && !kernsync_model

package arch

import (
	"sync/atomic"

	"github.com/kernsync/kernsync/internal/race"
)

// SmpMb orders every earlier load and store before every later one.
func SmpMb() { fence() }

// SmpRmb orders earlier loads before later loads. It pairs with [SmpWmb].
func SmpRmb() { fence() }

// SmpWmb orders earlier stores before later stores. It pairs with [SmpRmb].
func SmpWmb() { fence() }

// Mb is [SmpMb] for device memory too.
func Mb() { fence() }

// Rmb is [SmpRmb] for device memory too.
func Rmb() { fence() }

// Wmb is [SmpWmb] for device memory too.
func Wmb() { fence() }

// Barrier stops the compiler, but not the processor, from moving accesses across it.
//
//go:noinline
func Barrier() {}

// CPURelax tells the processor that the caller is spinning. It does not yield
// to other goroutines.
func CPURelax() { Barrier() }

// fence is the strongest thing that portable Go can say. Cells are sequentially
// consistent in this build, so they are in order with or without it. The word is
// private, so that fences on different cores share no cache line.
func fence() {
	var word uint32
	race.Disable()
	atomic.AddUint32(&word, 0)
	race.Enable()
}
