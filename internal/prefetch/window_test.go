package prefetch

import (
	"math"
	"testing"
	"unsafe"
)

// follow plays a producer across the counter's wrap.
func follow[T any](t *testing.T, step uint32) {
	t.Helper()
	const length = 8192
	var w Window
	slots, at, calls := make([]T, 2048), uint32(math.MaxUint32-length/2), uint32(0)
	for range length {
		if at++; w.Due(at) {
			calls++
			Advance(&w, slots, at, at+2048)
		}
	}
	if want := (length + step - 1) / step; calls != want {
		t.Errorf("%T: due %d times, want %d", slots, calls, want)
	}
}

func TestWindowIsDueOnceForEachRequest(t *testing.T) {
	follow[struct{}](t, 256)
	follow[byte](t, 256)
	follow[uint64](t, 32)
	follow[[24]byte](t, 10)
	follow[[1000]byte](t, 1)
}

// Beyond the free slots, a request would take from the consumer what it has yet to read.
func TestReachEndsAtTheDistanceOrTheFreeSlots(t *testing.T) {
	for _, test := range []struct {
		slotBytes   uintptr
		free, reach uint32
	}{{8, 0, 0}, {8, 100, 100}, {8, 2048, 128}, {0, 2048, 1024}, {1000, 2048, 4}} {
		if _, reach := plan(test.slotBytes, test.free); reach != test.reach {
			t.Errorf("%+v: the reach is %d", test, reach)
		}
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
