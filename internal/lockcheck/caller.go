//go:build kernsync_lockdep && (amd64 || arm64) && gc && !purego

package lockcheck

import (
	"runtime/debug"
	"unsafe"
)

// These return the two registers that Go's calling convention reserves.
func goroutineRegister() uintptr
func frameRegister() uintptr

// identify returns a key that no other live goroutine has. A later one may get it, so at a goroutine's
// first call it returns its ID too, and otherwise perhaps 0.
//
// To know a first call takes one bit that belongs to the goroutine and starts clear, and the only one that
// Go offers is SetPanicOnFault's.
func identify() (key uintptr, id uint64) {
	if !debug.SetPanicOnFault(true) {
		id = callerID()
	}
	return goroutineRegister(), id
}

// capture follows the frame pointers, in a twentieth of runtime.Callers's time. The stack cannot move
// meanwhile, since that takes a call that checks it.
//
//go:noinline
//go:nosplit
//go:norace
//go:nocheckptr
func (s *stack) capture() {
	const largestFrame = 1 << 24 // a longer step leads off this stack, to a C caller's
	type frame struct{ caller, returnTo uintptr }
	at := frameRegister()
	for i := range len(s) - 1 {
		f := *(**frame)(unsafe.Pointer(&at))
		s[i] = f.returnTo
		if f.caller-at-1 > largestFrame {
			return
		}
		at = f.caller
	}
}
