//go:build gc && !purego

package arm64

import "testing"

// The barriers' instructions are checked in internal/testing/codegen.

func TestAccessesTouchExactlyOneWord(t *testing.T) {
	narrow := [3]uint32{1, 2, 3}
	Store32(&narrow[1], 0xfedcba98)
	if got := Load32(&narrow[1]); got != 0xfedcba98 || narrow != [3]uint32{1, got, 3} {
		t.Errorf("Load32 = %#x, from %#x", got, narrow)
	}
	wide := [3]uint64{1, 2, 3}
	Store64(&wide[1], 0xfedcba9876543210)
	if got := Load64(&wide[1]); got != 0xfedcba9876543210 || wide != [3]uint64{1, got, 3} {
		t.Errorf("Load64 = %#x, from %#x", got, wide)
	}
}

func TestBarriersLeaveTheStackAlone(t *testing.T) {
	for i, barrier := range []func(){SmpMb, SmpRmb, SmpWmb, Mb, Rmb, Wmb, CPURelax} {
		var word uint64
		Store64(&word, 42)
		barrier()
		if got := Load64(&word); got != 42 {
			t.Errorf("barrier %d changed a local from 42 to %d", i, got)
		}
	}
}
