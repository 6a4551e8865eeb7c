//go:build !kernsync_model

package proc

// Pin keeps the goroutine on its P and returns the P's number. Until Unpin it must
// not block.
func Pin() int { return pin() }

// Unpin undoes the Pin that returned p.
func Unpin(p int) { unpin() }
