//go:build !kernsync_model

package arch

import (
	"sync/atomic"

	"github.com/kernsync/kernsync/internal/build"
	"github.com/kernsync/kernsync/internal/membarrier"
)

// internal/membarrier/model_test.go checks copies of LightMb and HeavyMb, since the
// model build leaves this file out. Change them together.

// LightMb is a full barrier with respect to [HeavyMb], and orders nothing with
// respect to anything else. Put it on the side that runs often: once
// membarrier(2) is registered it costs a load and a branch. Until then, and
// where the call is missing, it is a real fence.
func LightMb() {
	// The load is also the compiler barrier.
	if !build.Native || atomic.LoadUint32(&membarrier.State.Word) != membarrier.On {
		lightFence()
	}
}

// HeavyMb is a full barrier with respect to [LightMb] and [SmpMb]. It
// interrupts every core that is running this process, and waits some
// microseconds for them.
//
// The first call starts registration for membarrier(2) in the background.
// Setting KERNSYNC_MEMBARRIER=off in the environment prevents that, and leaves
// both sides as real fences. If the system call fails after it has once worked,
// HeavyMb stops the world instead and both sides go back to real fences.
func HeavyMb() {
	// Orders the caller's earlier accesses before the load of the state. If that
	// finds membarrier off, any LightMb that finds it on comes later and sees
	// them. Pairs with the fence in LightMb otherwise.
	SmpMb()
	membarrier.InterruptAll()
}
