//go:build !kernsync_model

package proc

// Pin keeps the goroutine on its P and returns the P's number. Until Unpin it must
// not block.
func Pin() int { return pin() }

// Unpin undoes the Pin that returned p. It does not honour a preemption that came meanwhile; the
// next function's stack check does. So an operation that pins must keep one call, or a loop of
// them holds its P for hundreds of milliseconds. Mark it go:noinline: size alone does not keep a
// function from being inlined in a profile-guided build.
func Unpin(p int) { unpin() }
