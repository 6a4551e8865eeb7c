//go:build (amd64 || arm64) && gc && !purego && !race && !kernsync_model

package seqlock

import (
	"testing"
	"time"
	"unsafe"
)

func TestOnlyPointerFreeTypesAreCopiedUnpinned(t *testing.T) {
	type buried struct {
		_ [3]int
		_ [2]struct{ _ func() }
	}
	checkDirect[uintptr](t, true)
	checkDirect[[4]struct{ _, _ float64 }](t, true)
	checkDirect[struct{}](t, true)
	checkDirect[unsafe.Pointer](t, false)
	checkDirect[string](t, false)
	checkDirect[[]byte](t, false)
	checkDirect[error](t, false)
	checkDirect[time.Time](t, false)
	checkDirect[buried](t, false)
}

func checkDirect[T any](t *testing.T, want bool) {
	t.Helper()
	var p payload[T]
	if _, ok := p.direct(); ok {
		t.Errorf("%T may be copied unpinned before it has been examined", &p)
	}
	p.load()
	if _, ok := p.direct(); ok != want {
		t.Errorf("%T may be copied unpinned: %v, want %v", &p, ok, want)
	}
}
