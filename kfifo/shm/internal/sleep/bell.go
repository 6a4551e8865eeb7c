package sleep

import (
	"time"
	"unsafe"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/model"
)

// A Bell lets any number of processes sleep until another rings. It is one
// futex word, to be laid over shared memory, and any value is a valid state: a
// sleeper that dies costs the next ringer one system call and nothing more.
//
// Bit 0 says that somebody may be asleep. A ringer that finds it set adds one,
// which clears it and counts the ring in the bits above, so that a sleeper on its
// way into the kernel finds the word changed. Both sides use real fences, since
// HeavyMb stops at the edge of the process.
//
// The word is part of the format in docs/shm-format.md.
type Bell struct{ word arch.Uint32 }

const sleeperBit = 1

// Ring wakes all who sleep. Anyone may call it, and it does not wait.
func (b *Bell) Ring() {
	// Orders the caller's change before the look for sleepers. Pairs with Sleep.
	arch.SmpMb()
	if v := b.word.ReadOnce(); v&sleeperBit != 0 {
		b.wake(v)
	}
}

func (b *Bell) wake(seen uint32) {
	// Only another ringer can get in between, and then the waking is its job.
	if !b.word.CompareAndSwap(seen, seen+1) {
		return
	}
	if model.Running() {
		modelWake(&b.word)
	} else {
		futexWake(unsafe.Pointer(&b.word))
	}
}

// Sleep waits, unless ready reports true, until a Ring or the timeout.
// It may return early, so the caller must look again. Anyone may call it. It
// fails only if the kernel refuses the futex.
func (b *Bell) Sleep(timeout time.Duration, ready func() bool) error {
	v := b.word.ReadOnce()
	if !b.word.CompareAndSwap(v, v|sleeperBit) {
		return nil
	}
	// Orders the announcement before the recheck. Pairs with Ring.
	arch.SmpMb()
	if ready() {
		return nil
	}
	if model.Running() {
		modelWait(&b.word, v|sleeperBit)
		return nil
	}
	idle := v&sleeperBit != 0 // nobody has rung since the last sleep
	return awaitChange(&b.word, v|sleeperBit, timeout, idle)
}
