package prefetch

import "unsafe"

// A Window keeps a producer's prefetching a fixed distance ahead of its stores.
// The zero value is ready to use.
type Window struct {
	due uint32 // the counter at which to ask again
}

// Distance is how far ahead to ask, in bytes: enough to hide a miss of 400 ns from a
// producer that writes 2 bytes a nanosecond.
const Distance = 1024

// Due reports whether a producer that has reached counter at should call Advance.
func (w *Window) Due(at uint32) bool { return w.due-at-1 >= Bytes }

// Advance asks for the next of the free slots, which run from counter at to limit.
// len(slots) is a power of two.
//
// It asks for most of them a second and third time, because the processor of a consumer
// that is close behind reads ahead too, and so takes them back.
func Advance[T any](w *Window, slots []T, at, limit uint32) {
	if len(slots) == 0 {
		return
	}
	step, reach := plan(unsafe.Sizeof(slots[0]), limit-at)
	w.due = at + step
	for ahead := step; ahead+step <= reach; ahead += step { // the nearest slots are too near to help
		ForWrite(unsafe.Pointer(&slots[(at+ahead)&uint32(len(slots)-1)]))
	}
}

// plan returns how many slots one request covers, and how many lie within reach.
func plan(slotBytes uintptr, free uint32) (step, reach uint32) {
	size := max(uint32(min(slotBytes, Bytes)), 1)
	return Bytes / size, min(free, Distance/size)
}
