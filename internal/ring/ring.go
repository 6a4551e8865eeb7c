// Package ring holds what all the ring buffers agree on: their limits, where
// their counters start, and how far apart they keep hot words.
package ring

import (
	"fmt"
	"math/bits"
	"reflect"
	"unsafe"

	"github.com/kernsync/kernsync/internal/errs"
)

// A Pad keeps the fields on either side of it from sharing a cache line. Lines
// are 128 bytes on some arm64 cores, and x86 cores fetch their 64-byte lines in
// pairs.
type Pad [128]byte

const (
	// MaxSlots is the most that 32-bit counters can tell from an empty ring, or
	// the largest power of two that an int holds.
	MaxSlots = 1 << (30 + bits.UintSize/64)

	// MaxBytes turns an absurd size into an error, where allocating it would end
	// the process: 64 GiB, or 1 GiB on 32-bit machines.
	MaxBytes = 1 << (30 + 6*(bits.UintSize/64))
)

// RoundUp returns the power of two at or above size, or an error that names the
// limit which a ring of so many slots of type T would break.
func RoundUp[T any](size int) (int, error) {
	if size < 2 || size > MaxSlots {
		return 0, fmt.Errorf("%w: %d is not between 2 and %d", errs.ErrSize, size, MaxSlots)
	}
	slots := 1 << bits.Len(uint(size-1))
	var slot *T
	if bytes := uint64(unsafe.Sizeof(*slot)); bytes > MaxBytes/uint64(slots) {
		return 0, fmt.Errorf("%w: %d slots of %d bytes exceed %d GiB", errs.ErrSize, slots, bytes, MaxBytes>>30)
	}
	return slots, nil
}

// Start returns the first value for the counters of a ring: four laps short of
// their wrap. The kernel starts its jiffies likewise, so that a fault at the
// wrap shows in every test and not after weeks in service.
func Start(slots uint32) uint32 { return -(4 * slots) }

// HasPointers reports whether a T left in a slot could keep other memory alive.
func HasPointers[T any]() bool { return hasPointers(reflect.TypeFor[T]()) }

func hasPointers(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Array:
		return t.Len() > 0 && hasPointers(t.Elem())
	case reflect.Struct:
		for field := range t.Fields() {
			if hasPointers(field.Type) {
				return true
			}
		}
		return false
	case reflect.Chan, reflect.Func, reflect.Interface, reflect.Map,
		reflect.Pointer, reflect.Slice, reflect.String, reflect.UnsafePointer:
		return true
	}
	return false
}

// SlotsIn returns the largest power of two of Ts that fit in so many bytes, or 1.
func SlotsIn[T any](bytes int) int {
	var slot *T
	return 1 << (bits.Len(uint(uintptr(bytes)/max(unsafe.Sizeof(*slot), 1))|1) - 1)
}
