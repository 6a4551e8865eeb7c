package wait

import (
	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/membarrier"
)

// There are three ways to wait, which differ in who pays for the barrier. In each,
// ready may run under a bucket's lock, so it must not wait, wake or panic, and it
// is not called again once it has reported true.

// Until spins, then sleeps, until ready reports true. Whoever makes it true must
// then call Wake with the same key. Both sides fence.
func Until(k Key, ready func() bool) {
	if !Spin(ready) {
		k.sleep(fence, ready)
	}
}

// Wake wakes everyone in Until on k. It waits only for the bucket's lock.
func Wake(k Key) {
	// Orders the caller's change before the look for sleepers. Pairs with fence.
	arch.SmpMb()
	k.wakeIfOccupied()
}

func fence() {
	// Orders the announcement before the recheck. Pairs with Wake.
	arch.SmpMb()
}

// UntilRarely is Until for a wait that hardly ever outlasts its spin, and so can
// afford to spare WakeRarely its fence.
func UntilRarely(k Key, ready func() bool) {
	if !Spin(ready) {
		k.sleep(heavyFence, ready)
	}
}

// WakeRarely wakes everyone in UntilRarely on k.
func WakeRarely(k Key) {
	membarrier.Start()
	// Orders the caller's change before the look for sleepers. Pairs with heavyFence.
	arch.LightMb()
	k.wakeIfOccupied()
}

func heavyFence() {
	// Orders the announcement before the recheck. Pairs with WakeRarely.
	arch.HeavyMb()
}

// Sleep parks, with no spin, until ready reports true. Whoever makes it true must
// then call WakeOne with the same key. Neither fences: both take the bucket's lock.
func Sleep(k Key, ready func() bool) { k.sleep(nil, ready) }

// WakeOne wakes the one who has been longest in Sleep on k. It is for a caller who
// knows that somebody waits.
func WakeOne(k Key) { k.bucket().wake(k, false) }
