package prefetch

import "unsafe"

// A Window keeps a producer's prefetching a fixed distance ahead of its stores.
// The zero value is ready to use.
type Window struct {
	end uint32 // the counter up to which slots have been asked for
	due uint32 // the counter at which to ask for more
}

// Distance is how far ahead to ask, in bytes: enough to hide a miss of 400 ns from a
// producer that writes 2 bytes a nanosecond.
const Distance = 1024

// Due reports whether a producer that has reached counter at should call Advance.
func (w *Window) Due(at uint32) bool { return w.due-at-1 >= Bytes }

// Advance asks for the next of the free slots, which run from counter at to limit.
// len(slots) is a power of two.
func Advance[T any](w *Window, slots []T, at, limit uint32) {
	if len(slots) == 0 {
		return
	}
	size := max(uint32(min(unsafe.Sizeof(slots[0]), Bytes)), 1)
	step, mask := Bytes/size, uint32(len(slots)-1)
	// A producer that writes a lot at once needs the next two such writes covered as well.
	burst := min(at-w.due, Distance/size)
	w.due = at + step
	reach := min(limit-at, Distance/size+2*burst)
	if w.end-at > limit-at {
		w.end = at + step // it fell behind, and the nearest slots are too near to help
	}
	for ; w.end-at+step <= reach; w.end += step {
		ForWrite(unsafe.Pointer(&slots[w.end&mask]))
	}
}
