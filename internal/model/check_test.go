//go:build kernsync_model

package model_test

import (
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/model"
)

func expectFailure(t *testing.T, message string, body func()) *model.Failure {
	t.Helper()
	_, failure := model.Explore(model.Bounds{}, body)
	if failure == nil {
		t.Fatalf("no failure, want %q", message)
	}
	if !strings.Contains(failure.Message, message) {
		t.Fatalf("failure %q, want %q", failure.Message, message)
	}
	t.Logf("%s\n%s", failure.Message, strings.Join(failure.Trace, "\n"))
	return failure
}

func lostWakeUp() {
	var ready, sleeping arch.Uint32
	woken := false
	model.Parallel(func() {
		sleeping.StoreRelease(1)
		if ready.LoadAcquire() == 0 {
			model.Await(func() bool { return woken })
		}
	}, func() {
		ready.StoreRelease(1)
		woken = sleeping.LoadAcquire() == 1
	})
}

func TestModelFindsALostWakeUpAndReplaysIt(t *testing.T) {
	before := runtime.NumGoroutine()
	failure := expectFailure(t, "deadlock", lostWakeUp)
	staleLoad := regexp.MustCompile(`T\d model/check_test.go:\d+ +LoadAcquire cell\d = 0 \(initial, stale\)`)
	if !staleLoad.MatchString(strings.Join(failure.Trace, "\n")) {
		t.Error("the trace does not show the stale load")
	}
	if again, err := model.Replay(failure.Replay, lostWakeUp); err != nil || again == nil || again.Message != failure.Message {
		t.Errorf("Replay = %v, %v; want the same failure", again, err)
	}
	if after := runtime.NumGoroutine(); after > before {
		t.Errorf("%d threads were left behind", after-before)
	}
}

func TestModelRandomSchedulesFindIt(t *testing.T) {
	_, failure := model.Explore(model.Bounds{Random: 1000}, lostWakeUp)
	if failure == nil || len(failure.Trace) == 0 {
		t.Errorf("failure = %v, want one with a trace", failure)
	}
}

func TestModelRefusesAMalformedReplay(t *testing.T) {
	for _, text := range []string{"", "x", "1/1/-1", "1/1/2,5:1", "1/1/2,x"} {
		if _, err := model.Replay(text, nothing); err == nil {
			t.Errorf("accepted %q", text)
		}
	}
}

func TestModelReportsPanicsAndLivelocks(t *testing.T) {
	expectFailure(t, "panic in T1: boom", func() { model.Parallel(func() { panic("boom") }) })
	expectFailure(t, "livelock", func() {
		for never := new(arch.Uint32); never.ReadOnce() == 0; {
			model.Yield()
		}
	})
}

func TestModelNoticesNondeterminism(t *testing.T) {
	runs := 0
	expectFailure(t, "not deterministic", func() {
		var c arch.Uint32
		add := func() { c.Add(1) }
		runs++
		model.Parallel([]func(){add, add, add}[runs%2:]...)
	})
}

func TestModelOwnReadMustFollowTheLastStore(t *testing.T) {
	expectFailure(t, "as its own", func() {
		var word uint32
		model.Parallel(func() { model.Store(&word, 1, model.Release) }, func() { model.Own(&word) })
	})
}

func TestModelWordsCanTear(t *testing.T) {
	expectFailure(t, "torn", func() {
		var pair [2]uintptr
		model.Parallel(func() { model.StoreWords(&pair, [2]uintptr{1, 1}) }, func() {
			got := model.LoadWords(&pair)
			model.Assert(got[0] == got[1], "torn")
		})
	})
}

// Losing an increment takes one preemption, and losing two in turn takes more.
func TestModelHonoursThePreemptionBound(t *testing.T) {
	for preemptions, want := range map[int]uint32{1: 3, 4: 2} {
		lowest := uint32(6)
		model.Explore(model.Bounds{Preemptions: preemptions}, func() {
			var c arch.Uint32
			add := func() {
				for range 3 {
					c.Swap(c.Add(0) + 1)
				}
			}
			model.Parallel(add, add)
			lowest = min(lowest, c.ReadOnce())
		})
		if lowest != want {
			t.Errorf("with %d preemptions the lowest total is %d, want %d", preemptions, lowest, want)
		}
	}
}
