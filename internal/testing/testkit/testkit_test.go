package testkit

import (
	"runtime"
	"testing"
	"time"
)

func TestMain(m *testing.M) { Main(m) }

type recorder struct{ failed bool }

func (*recorder) Helper()                 {}
func (r *recorder) Errorf(string, ...any) { r.failed = true }
func (r *recorder) Fatalf(string, ...any) { r.failed = true; runtime.Goexit() }

func fails(check func(TB)) bool {
	var r recorder
	<-Go(func() { check(&r) }).done
	return r.failed
}

func TestPanicsAcceptsOnlyTheExactMessage(t *testing.T) {
	for name, c := range map[string]struct {
		f    func()
		fail bool
	}{
		"exact":    {func() { panic("boom") }, false},
		"longer":   {func() { panic("boom!") }, true},
		"no panic": {func() {}, true},
	} {
		if got := fails(func(t TB) { Panics(t, "boom", c.f) }); got != c.fail {
			t.Errorf("%s: failed = %v, want %v", name, got, c.fail)
		}
	}
}

func TestHangsBecomeFailures(t *testing.T) {
	defer func(old time.Duration) { timeout = old }(timeout)
	timeout = 10 * time.Millisecond
	never := make(chan struct{})
	defer close(never)
	if !fails(func(t TB) { Run(t, func() {}, func() { <-never }) }) {
		t.Error("Run passed a function that hangs")
	}
	if !fails(func(t TB) { Eventually(t, "nothing", func() bool { return false }) }) {
		t.Error("Eventually passed a condition that is never true")
	}
}

func TestCPUTimeCountsWork(t *testing.T) {
	before := CPUTime(t)
	Eventually(t, "the CPU time to grow", func() bool { return CPUTime(t) > before })
}
