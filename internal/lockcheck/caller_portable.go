//go:build kernsync_lockdep && (!(amd64 || arm64) || !gc || purego)

package lockcheck

import "runtime"

func identify() (key uintptr, id uint64) {
	id = callerID()
	return uintptr(id), id
}

//go:norace
func (s *stack) capture() { runtime.Callers(2, s[:len(s)-1]) }
