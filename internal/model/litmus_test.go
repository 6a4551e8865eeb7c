//go:build kernsync_model

package model_test

import (
	"strings"
	"testing"
	"unsafe"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/model"
)

// A shape lists threads, divided by "/", and then any final values after "->".
// Memory starts at 0.
//
//	x1, x1r     store 1 to x; the same as a release
//	x1o         the same as a release that reaches all other threads at once
//	x?0, x?0a   load x and get 0; the same as an acquire
//	x=1         swap 1 into x
//	x!1         a CompareAndSwap on x that fails, because it finds 1
//	[l, ]l      lock and unlock l
//	ipi         interrupt every other thread
//
// The question is whether all the values shown can occur together. Up to the
// exceptions at the end, the checker must find what ARMv8 permits, and must not
// find what the kernel's model forbids.
var litmus = []struct {
	name, shape string
	occurs      bool
}{
	{"CoRR", "x1 / x?1 x?0", false},
	{"CoWW", "x1 x2 -> x?1", false},
	{"CoRW", "x?2 x1 / x2 -> x?2", false},
	{"CoWR", "x1 x?2 / x2 -> x?1", false},

	{"SB", "x1 y?0 / y1 x?0", true},
	{"SB-mb", "x1 mb y?0 / y1 mb x?0", false},
	{"SB-one-mb", "x1 mb y?0 / y1 x?0", true},
	{"SB-wmb", "x1 wmb y?0 / y1 wmb x?0", true},
	{"SB-rmb", "x1 rmb y?0 / y1 rmb x?0", true},
	{"SB-wmb-rmb", "x1 wmb rmb y?0 / y1 wmb rmb x?0", true},
	{"SB-relacq", "x1r y?0a / y1r x?0a", true},
	{"SB-forward", "x1 x?1 y?0 / y1 y?1 x?0", true},
	{"SB-swap", "x=1 y?0 / y=1 x?0", true},
	{"SB-light-heavy", "x1 light y?0 / y1 heavy x?0", false},
	{"SB-mb-heavy", "x1 mb y?0 / y1 heavy x?0", false},
	{"SB-light-light", "x1 light y?0 / y1 light x?0", true},
	{"SB-light-mb", "x1 light y?0 / y1 mb x?0", true},
	{"SB-heavy-alone", "x1 y?0 / y1 heavy x?0", true},
	{"SB-interrupt", "x1 y?0 / y1 ipi x?0", false},
	{"SB-interrupt-by-another", "x1 y?0 / y1 x?0 / ipi", true},
	{"SB-at-once", "x1o y?0 / y1 mb x?0", true},

	{"MP", "x1 y1 / y?1 x?0", true},
	{"MP-ctrl", "x1 wmb y1 / y?1 x?0", true}, // a branch orders no later load
	{"MP-rmb", "x1 y1 / y?1 rmb x?0", true},
	{"MP-fences", "x1 wmb y1 / y?1 rmb x?0", false},
	{"MP-fences-swapped", "x1 rmb y1 / y?1 wmb x?0", true},
	{"MP-relacq", "x1 y1r / y?1a x?0", false}, // also MP-pointer: Dereference is an acquire
	{"MP-failed-cas", "x1 y1r / y!1 x?0", true},
	{"MP-light-heavy", "x1 light y1 / y?1 heavy x?0", false},
	{"MP-heavy-light", "x1 heavy y1 / y?1 light x?0", false},
	{"MP-locks", "x1 [l y1 ]l / [l y?1 ]l x?0", false},
	{"MP-locks-reversed", "[l x1 ]l y1 / y?1 [l x?0 ]l", false},
	{"MP-two-locks", "[l x1 ]l [m y1 ]m / y?1 rmb x?0", false},
	{"MP-is_locked", "[l x1 ]l / x?1a l?0 l?1", true},
	{"MP-is_locked-mb", "[l mb x1 ]l / x?1a l?0 l?1", false},

	{"WRC", "x1 / x?1 y1 / y?1 x?0", true},
	{"WRC-wmb-rmb", "x1 / x?1 wmb y1 / y?1 rmb x?0", true},
	{"WRC-rel-rmb", "x1 / x?1 y1r / y?1 rmb x?0", false},
	{"RWC-acq-mb", "x1r / x?1a y?0 / y1 mb x?0", true},
	{"RWC-at-once", "x1o / x?1a y?0 / y1 mb x?0", false},
	{"IRIW", "x1 / y1 / x?1 y?0 / y?1 x?0", true},
	{"IRIW-rmb", "x1 / y1 / x?1 rmb y?0 / y?1 rmb x?0", true},
	{"IRIW-mb", "x1 / y1 / x?1 mb y?0 / y?1 mb x?0", false},

	{"R", "x1 y1 / y2 x?0 -> y?2", true},
	{"R-wmb-mb", "x1 wmb y1 / y2 mb x?0 -> y?2", true},
	{"R-mb", "x1 mb y1 / y2 mb x?0 -> y?2", false},
	{"S", "x2 y1 / y?1 x1 -> x?2", true},
	{"S-wmb-rmb", "x2 wmb y1 / y?1 rmb x1 -> x?2", true},
	{"S-wmb-acq", "x2 wmb y1 / y?1a x1 -> x?2", false},
	{"2+2W", "x1 y2 / y1 x2 -> x?1 y?1", true},
	{"2+2W-wmb", "x1 wmb y2 / y1 wmb x2 -> x?1 y?1", true},
	{"2+2W-mb", "x1 mb y2 / y1 mb x2 -> x?1 y?1", false},

	{"ISA2", "x1 y1 / y?1 z1 / z?1 x?0", true},
	{"ISA2-relacq", "x1 y1r / y?1a z1r / z?1a x?0", false},
	{"ISA2-locks", "[l x1 y1 ]l / [l y?1 z1 ]l / z?1 mb x?0", false},
	{"Z6.0-relacq", "x1 y1r / y?1a z1r / z2 mb x?0 -> z?2", true},
	{"Z6.0-locks", "[l x1 y1 ]l / [l y?1 z1 ]l / z2 mb x?0 -> z?2", true},
	{"Z6.0-locks-mb", "[l x1 y1 ]l / [l mb y?1 z1 ]l / z2 mb x?0 -> z?2", false},

	// The safe side: the kernel's model forbids this, but here an unordered store
	// does not pass on what its thread has acquired.
	{"ISA2-mb-acq-acq", "x1 mb y1 / y?1a z1 / z?1a x?0", true},

	// The blind spot: the kernel's model and ARMv8 permit these, but here no load is
	// reordered with a later store. See TestOnceAccessesAreOrderedOnArm64 in
	// internal/testing/codegen.
	{"LB", "x?1 y1 / y?1 x1", false},
	{"LB-wmb", "x?1 wmb y1 / y?1 x1", false},
	{"ISA2-mb-none-mb", "x1 mb y1 / y?1 z1 / z?1 mb x?0", false},
}

func TestModelLitmus(t *testing.T) {
	for _, test := range litmus {
		t.Run(test.name, func(t *testing.T) {
			occurred := false
			_, failure := model.Explore(model.Bounds{Preemptions: 4, Weak: 4}, func() {
				occurred = runShape(test.shape) || occurred
			})
			if failure != nil {
				t.Fatal(failure.Message)
			}
			if occurred != test.occurs {
				t.Errorf("%s: occurred = %v, want %v", test.shape, occurred, test.occurs)
			}
		})
	}
}

var fences = map[string]func(){
	"mb": arch.SmpMb, "rmb": arch.SmpRmb, "wmb": arch.SmpWmb, "light": arch.LightMb, "heavy": arch.HeavyMb,
	"ipi": model.Interrupt,
}

type memory [26]arch.Uint32

// runShape reports whether every load got the value shown.
func runShape(shape string) (matched bool) {
	var m memory
	matched = true
	run := func(ops string) {
		for op := range strings.FieldsSeq(ops) {
			if !m.do(op) {
				matched = false
				return
			}
		}
	}
	program, final, _ := strings.Cut(shape, "->")
	var threads []func()
	for ops := range strings.SplitSeq(program, "/") {
		threads = append(threads, func() { run(ops) })
	}
	model.Parallel(threads...)
	run(final)
	return matched
}

func (m *memory) do(op string) (asShown bool) {
	if fence := fences[op]; fence != nil {
		fence()
		return true
	}
	switch op[0] {
	case '[':
		return m[op[1]-'a'].CompareAndSwap(0, 1) // another execution has it wait
	case ']':
		m[op[1]-'a'].StoreRelease(0)
		return true
	}
	cell, value := &m[op[0]-'a'], uint32(op[strings.IndexAny(op, "012")]-'0')
	switch {
	case op[1] == '?' && strings.HasSuffix(op, "a"):
		return cell.LoadAcquire() == value
	case op[1] == '?':
		return cell.ReadOnce() == value
	case op[1] == '!':
		return !cell.CompareAndSwap(1-value, 1-value)
	case op[1] == '=':
		cell.Swap(value)
	case strings.HasSuffix(op, "o"):
		model.Store((*uint32)(unsafe.Pointer(cell)), value, model.Release|model.AtOnce)
	case strings.HasSuffix(op, "r"):
		cell.StoreRelease(value)
	default:
		cell.WriteOnce(value)
	}
	return true
}
