package seqlock

import (
	"fmt"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/kernsync/kernsync/internal/testing/testkit"
)

// checkSnapshots stores version(1), version(2) and so on under a busy collector.
// number tells which version a value is, and whether it is whole. Only the holder
// refers to what a version points to, so a pointer hidden from the collector is
// soon freed and overwritten.
func checkSnapshots[T any](t *testing.T, version func(n int) T, number func(T) (n int, whole bool)) {
	forValueAndLatch(t, func(t *testing.T, h holder[T]) {
		cycles := testkit.BusyCollector(t)
		var stop atomic.Bool
		defer stop.Store(true)
		h.Store(version(0))
		read := func() {
			for i, last := 0, 0; !stop.Load(); i++ {
				x := h.Load()
				if i%64 == 0 {
					runtime.Gosched()
				}
				n, whole := number(x)
				if !whole || n < last {
					t.Errorf("read version %d after %d, whole = %v", n, last, whole)
					return
				}
				last = n
			}
		}
		testkit.Run(t, read, func() {
			defer stop.Store(true)
			for n := 1; !stop.Load() && (n < testkit.Scale(10_000) || cycles() < 2); n++ {
				h.Store(version(n))
				if n%64 == 0 {
					runtime.Gosched()
				}
			}
		})
	})
}

func TestSnapshotsOfTimes(t *testing.T) {
	checkSnapshots(t, func(n int) time.Time {
		return time.Unix(int64(n), int64(n%1000)).In(time.FixedZone("test", n%3600))
	}, func(x time.Time) (int, bool) {
		n := int(x.Unix())
		name, offset := x.Zone()
		return n, x.Nanosecond() == n%1000 && name == "test" && offset == n%3600
	})
}

func TestSnapshotsOfStrings(t *testing.T) {
	version := func(n int) string { return strconv.Itoa(n) + strings.Repeat(".", n%40) }
	checkSnapshots(t, version, func(x string) (int, bool) {
		n, err := strconv.Atoi(strings.TrimRight(x, "."))
		return n, err == nil && x == version(n)
	})
}

func TestSnapshotsOfSlices(t *testing.T) {
	version := func(n int) []int { return slices.Repeat([]int{n}, 1+n%9) }
	checkSnapshots(t, version, func(x []int) (int, bool) { return x[0], slices.Equal(x, version(x[0])) })
}

type (
	even struct{ digits string }
	odd  [3]int
)

func (e *even) String() string { return e.digits }
func (o odd) String() string   { return strconv.Itoa(o[0] + o[1] - o[2]) }

func TestSnapshotsOfInterfaces(t *testing.T) {
	checkSnapshots(t, func(n int) fmt.Stringer {
		if n%2 == 0 {
			return &even{strconv.Itoa(n)}
		}
		return odd{n, n, n}
	}, func(x fmt.Stringer) (int, bool) {
		n, err := strconv.Atoi(x.String())
		_, isOdd := x.(odd)
		return n, err == nil && isOdd == (n%2 == 1)
	})
}

// A value of many cache lines is the likeliest to tear, and is copied in bulk.
func TestSnapshotsOfLargeArrays(t *testing.T) {
	checkSnapshots(t, func(n int) (x [128]*int) {
		for i := range x {
			x[i] = &n
		}
		return x
	}, func(x [128]*int) (int, bool) {
		return *x[0], !slices.ContainsFunc(x[:], func(p *int) bool { return p != x[0] })
	})
}
