// Package litmus runs litmus tests on the real hardware: tiny programs, each with
// one telling outcome that shows whether two accesses were reordered.
package litmus

import (
	"runtime"
	"strings"
)

// A test's shape is its threads, divided by "/", and then any final values after
// "->". Memory starts at 0. x1 stores 1 to x, and x?0 loads x; the values shown are
// the telling outcome. The other words are barriers.
type test struct {
	name, shape string
	allowedOn   string // the architectures that permit the telling outcome
}

var tests = []test{
	{"SB", "x1 y?0 / y1 x?0", "amd64 arm64"},
	{"SB-mb", "x1 mb y?0 / y1 mb x?0", ""},
	{"SB-light-heavy", "x1 light y?0 / y1 heavy x?0", ""},
	{"MP", "x1 y1 / y?1 x?0", "arm64"},
	{"MP-fences", "x1 wmb y1 / y?1 rmb x?0", ""},
	{"LB", "x?1 y1 / y?1 x1", "arm64"},
	{"LB-mb", "x?1 mb y1 / y?1 mb x1", ""},
	{"R", "x1 y1 / y2 x?0 -> y?2", "amd64 arm64"},
	{"R-mb", "x1 mb y1 / y2 mb x?0 -> y?2", ""},
	{"S", "x2 y1 / y?1 x1 -> x?2", "arm64"},
	{"S-fences", "x2 wmb y1 / y?1 mb x1 -> x?2", ""},
	{"2+2W", "x1 y2 / y1 x2 -> x?1 y?1", "arm64"},
	{"2+2W-mb", "x1 mb y2 / y1 mb x2 -> x?1 y?1", ""},
	{"CoRR", "x1 / x?1 x?0", ""},
	{"CoRR-rmb", "x1 / x?1 rmb x?0", ""},
	{"WRC", "x1 / x?1 y1 / y?1 x?0", "arm64"},
	{"WRC-fences", "x1 / x?1 mb y1 / y?1 rmb x?0", ""},
	{"IRIW", "x1 / y1 / x?1 y?0 / y?1 x?0", "arm64"},
	{"IRIW-mb", "x1 / y1 / x?1 mb y?0 / y?1 mb x?0", ""},
}

func (t test) allowed() bool { return strings.Contains(t.allowedOn, runtime.GOARCH) }
