package ring

import (
	"errors"
	"math"
	"math/bits"
	"reflect"
	"testing"
	"time"
	"unsafe"

	"github.com/kernsync/kernsync/internal/errs"
)

func TestLimits(t *testing.T) {
	want := map[int][2]uint64{32: {1 << 30, 1 << 30}, 64: {1 << 31, 64 << 30}}[bits.UintSize]
	if got := [2]uint64{MaxSlots, MaxBytes}; got != want {
		t.Errorf("MaxSlots and MaxBytes are %d, want %d", got, want)
	}
}

func TestRoundUpAroundEveryPowerOfTwo(t *testing.T) {
	for below := 1; below < MaxSlots; below *= 2 {
		for _, size := range []int{below + 1, 2 * below} {
			if got, err := RoundUp[struct{}](size); got != 2*below || err != nil {
				t.Errorf("RoundUp(%d) = %d, %v; want %d", size, got, err, 2*below)
			}
		}
	}
}

func TestRoundUpRefusesSlots(t *testing.T) {
	for _, size := range []int{math.MinInt, -1, 0, 1, MaxSlots + 1, math.MaxInt} {
		if got, err := RoundUp[struct{}](size); got != 0 || !errors.Is(err, errs.ErrSize) {
			t.Errorf("RoundUp(%d) = %d, %v; want a size error", size, got, err)
		}
	}
}

func TestRoundUpCountsBytesAfterRounding(t *testing.T) {
	const most = MaxBytes / 1024
	if got, err := RoundUp[[1024]byte](most); got != most || err != nil {
		t.Errorf("exactly MaxBytes: got %d, %v", got, err)
	}
	if _, err := RoundUp[[1025]byte](most/2 + 1); !errors.Is(err, errs.ErrSize) {
		t.Errorf("over MaxBytes once rounded: got %v", err)
	}
	if _, err := RoundUp[[1 << 20]byte](MaxSlots); !errors.Is(err, errs.ErrSize) {
		t.Errorf("a product that overflows 32 bits: got %v", err)
	}
}

func TestStartIsFirstSlotFourLapsBeforeWrap(t *testing.T) {
	for shift := 1; shift <= 31; shift++ {
		slots := uint32(1) << shift
		if start := Start(slots); start%slots != 0 || start+4*slots != 0 {
			t.Errorf("Start(%d) = %#x", slots, start)
		}
	}
}

func checkHasPointers[T any](t *testing.T, want bool) {
	t.Helper()
	if got := HasPointers[T](); got != want {
		t.Errorf("HasPointers[%v] = %t", reflect.TypeFor[T](), got)
	}
}

func TestHasPointers(t *testing.T) {
	type plain struct {
		A int
		B [2]complex128
	}
	type nested struct {
		plain
		Last [2]struct{ S string }
	}
	checkHasPointers[uintptr](t, false)
	checkHasPointers[struct{}](t, false)
	checkHasPointers[[0]*int](t, false)
	checkHasPointers[[3]plain](t, false)

	checkHasPointers[*int](t, true)
	checkHasPointers[unsafe.Pointer](t, true)
	checkHasPointers[string](t, true)
	checkHasPointers[[]byte](t, true)
	checkHasPointers[map[int]int](t, true)
	checkHasPointers[chan int](t, true)
	checkHasPointers[func()](t, true)
	checkHasPointers[error](t, true)
	checkHasPointers[time.Time](t, true)
	checkHasPointers[nested](t, true)
}
