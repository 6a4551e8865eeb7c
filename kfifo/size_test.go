package kfifo

import (
	"errors"
	"fmt"
	"math"
	"math/bits"
	"runtime"
	"testing"

	"github.com/kernsync/kernsync/internal/ring"
)

func errorOf[T any](v *T, err error) error {
	if v != nil {
		return errors.New("the constructor returned a value")
	}
	return err
}

func checkSizeError(t *testing.T, err error, detail string) {
	t.Helper()
	equal(t, "error", err, ErrSize)
	equal(t, "message", err.Error(), "kernsync: invalid size: "+detail)
}

func TestConstructorsRoundUp(t *testing.T) {
	for size, want := range map[int]int{2: 2, 3: 4, 4: 4, 5: 8, 100: 128, 128: 128, 129: 256} {
		got := []int{must(New[int](size)).Size(), must(NewLocked[int](size)).Size(), must(NewRecords(size, 1)).Size()}
		equal(t, fmt.Sprint("sizes for ", size), got, []int{want, want, want})
	}
}

func TestFromBufferRoundsDownAndUsesTheBuffer(t *testing.T) {
	for length, size := range map[int]int{2: 2, 3: 2, 4: 4, 100: 64} {
		buf, src, want := make([]int, length), make([]int, length), make([]int, length)
		for i := range src {
			src[i] = i + 1
		}
		copy(want, src[:size])
		f := must(FromBuffer(buf))
		equal(t, "level", levelOf(f), level{Size: size, Avail: size, Empty: true})
		equal(t, "In", f.In(src), size)
		equal(t, "buffer", buf, want)
	}
	equal(t, "largest size", must(FromBuffer(make([]struct{}, math.MaxInt))).Size(), ring.MaxSlots)
}

func TestSizeOutOfRange(t *testing.T) {
	for _, size := range []int{math.MinInt, -1, 0, 1, ring.MaxSlots + 1, math.MaxInt} {
		detail := fmt.Sprintf("%d is not between 2 and %d", size, ring.MaxSlots)
		checkSizeError(t, errorOf(New[byte](size)), detail)
		checkSizeError(t, errorOf(New[struct{}](size)), detail)
		checkSizeError(t, errorOf(NewLocked[byte](size)), detail)
		checkSizeError(t, errorOf(NewRecords(size, 1)), detail)
	}
	checkSizeError(t, errorOf(FromBuffer[int](nil)), "a buffer of 0 is shorter than 2")
	checkSizeError(t, errorOf(FromBuffer(make([]int, 1, 8))), "a buffer of 1 is shorter than 2")
}

func TestTooManyBytes(t *testing.T) {
	detail := fmt.Sprintf("134217728 slots of 1024 bytes exceed %d GiB", map[int]int{32: 1, 64: 64}[bits.UintSize])
	checkSizeError(t, errorOf(New[[1024]byte](1<<26+1)), detail)
	checkSizeError(t, errorOf(NewLocked[[1024]byte](1<<26+1)), detail)
}

func TestBadHeader(t *testing.T) {
	for _, header := range []int{-1, 0, 3, 8, math.MaxInt} {
		checkSizeError(t, errorOf(NewRecords(64, header)), fmt.Sprintf("a header of %d bytes is not 1, 2 or 4", header))
	}
	checkSizeError(t, errorOf(NewRecords(2, 4)), "2 bytes cannot hold a header of 4")
}

func TestRefusalAllocatesNoRing(t *testing.T) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	errs := []error{errorOf(New[byte](ring.MaxSlots + 1)), errorOf(NewLocked[[1024]byte](1 << 27)), errorOf(NewRecords(1<<28, 3))}
	runtime.ReadMemStats(&after)
	equal(t, "errors", errs, []error{ErrSize, ErrSize, ErrSize})
	if bytes := after.TotalAlloc - before.TotalAlloc; bytes > 1<<20 {
		t.Errorf("three refusals allocated %d bytes", bytes)
	}
}
