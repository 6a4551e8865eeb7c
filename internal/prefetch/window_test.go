package prefetch

import (
	"math"
	"testing"
	"unsafe"
)

// follow plays a producer that always has the given room, across the counter's wrap.
func follow[T any](t *testing.T, room uint32) {
	t.Helper()
	slots := make([]T, 2048)
	size := max(min(uint32(unsafe.Sizeof(slots[0])), Bytes), 1)
	step, reach := Bytes/size, min(room, Distance/size)
	const length = 8192
	at, calls := uint32(math.MaxUint32-length/2), uint32(0)
	w := Window{due: at + 1} // or its first step would look like a burst
	for range length {
		if at++; !w.Due(at) {
			continue
		}
		calls++
		Advance(&w, slots, at, at+room)
		if ahead := w.end - at; ahead > max(reach, step) || ahead+step <= reach {
			t.Fatalf("%d-byte slots, %d free: asked %d ahead, want within %d of %d", size, room, ahead, step, reach)
		}
	}
	if want := (length + step - 1) / step; calls != want {
		t.Errorf("%d-byte slots: due %d times, want %d", size, calls, want)
	}
}

func TestWindowKeepsItsDistanceWithinTheFreeSlots(t *testing.T) {
	for _, room := range []uint32{0, 1, 100, 2048} {
		follow[struct{}](t, room)
		follow[byte](t, room)
		follow[uint64](t, room)
		follow[[24]byte](t, room)
		follow[[1000]byte](t, room)
	}
}

func TestWindowReachesFurtherAfterABurst(t *testing.T) {
	const at = 5000
	var w Window
	slots := make([]byte, 8192)
	Advance(&w, slots, 0, 8192)
	if !w.Due(at) {
		t.Fatal("not due after the producer passed it")
	}
	if Advance(&w, slots, at, 8192); w.end != at+3*Distance {
		t.Errorf("asked up to %d, want %d", w.end, at+3*Distance)
	}
}

func TestWindowIgnoresARingWithNoSlots(t *testing.T) {
	var w Window
	if Advance[byte](&w, nil, 0, 4096); w != (Window{}) {
		t.Errorf("the window moved to %+v", w)
	}
}

func TestForWriteChangesNothingAndCannotFault(t *testing.T) {
	var got [Bytes]byte
	for i := range got {
		got[i] = byte(i)
	}
	want := got
	ForWrite(nil)
	if ForWrite(unsafe.Pointer(&got)); got != want {
		t.Errorf("the bytes became %v", got)
	}
}
