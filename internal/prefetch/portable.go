//go:build !(amd64 || arm64) || !gc || purego

package prefetch

import "unsafe"

// ForWrite does nothing in this build.
func ForWrite(unsafe.Pointer) {}

// LineForWrite does nothing in this build.
func LineForWrite(unsafe.Pointer) {}
