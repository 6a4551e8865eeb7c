//go:build (amd64 || arm64) && gc && !purego

package prefetch

import "unsafe"

// ForWrite starts fetching the Bytes at p for writing. It is a hint: it changes no
// data, and cannot fault.
//
//go:noescape
func ForWrite(p unsafe.Pointer)
