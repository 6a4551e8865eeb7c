//go:build (amd64 || arm64) && gc && !purego

package prefetch

import "unsafe"

// ForWrite starts fetching the Bytes at p for writing. It is a hint: it changes no
// data, and cannot fault.
//
//go:noescape
func ForWrite(p unsafe.Pointer)

// LineForWrite is ForWrite for one cache line. Before a load and a compare-and-swap of one
// word it saves a miss, since the load alone would fetch the line only to share it.
//
//go:noescape
func LineForWrite(p unsafe.Pointer)
