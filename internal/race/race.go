//go:build race

package race

import (
	"runtime"
	"unsafe"
)

// Enabled reports whether the race detector is on.
const Enabled = true

// Disable hides this goroutine's synchronisation, but not its plain accesses,
// until the matching Enable. Pairs nest.
func Disable() { runtime.RaceDisable() }

// Enable undoes one Disable.
func Enable() { runtime.RaceEnable() }

// Release orders what the caller has done before every later Acquire of p.
func Release[T any](p *T) { runtime.RaceReleaseMerge(unsafe.Pointer(p)) }

// Acquire orders every earlier Release of p before what the caller does next.
func Acquire[T any](p *T) { runtime.RaceAcquire(unsafe.Pointer(p)) }

// Locking hides all that a lock does on the way in, where joining the queue would
// look like a release. The function that it returns then acquires p.
func Locking[T any](p *T) (end func()) {
	Disable()
	return func() {
		Enable()
		Acquire(p)
	}
}

// Unlocking releases p, and hides all else until the function that it returns.
func Unlocking[T any](p *T) (end func()) {
	Release(p)
	Disable()
	return Enable
}

// Trying is Locking for a call that may fail: it acquires p only if *taken is then true.
func Trying[T any](p *T, taken *bool) (end func()) {
	Disable()
	return func() {
		if Enable(); *taken {
			Acquire(p)
		}
	}
}

// Readers returns what the readers of a reader-writer lock release. Its writers release the lock itself.
func Readers[T any](lock *T) *byte { return (*byte)(unsafe.Add(unsafe.Pointer(lock), 1)) }

// Writing is Trying for the writer of a reader-writer lock, who comes after its readers too.
func Writing[T any](lock *T, taken *bool) (end func()) {
	Disable()
	return func() {
		if Enable(); *taken {
			Acquire(lock)
			Acquire(Readers(lock))
		}
	}
}

// Write declares a plain write of *p.
func Write[T any](p *T) { runtime.RaceWrite(unsafe.Pointer(p)) }
