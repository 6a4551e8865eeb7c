//go:build !linux

package membarrier

func systemCall(uintptr) (result uintptr, ok bool) { return 0, false }
