package main

import (
	"context"
	"regexp"
	"strings"
	"testing"

	"github.com/kernsync/kernsync/internal/testing/testkit"
	"github.com/kernsync/kernsync/stress/internal/torture"
)

func TestSelftestVerdicts(t *testing.T) {
	testkit.SetProcs(t, 1)
	var interrupt context.CancelFunc
	fault := func(body func(*torture.Worker)) torture.Fault {
		return torture.Fault{Scenario: "demo/check", Flaw: "a flaw", Report: "saw 2", Setup: func(t *torture.Trial) { t.Go(1, body) }}
	}
	caught := fault(func(w *torture.Worker) { w.Fatalf("saw 2") })
	parallel := caught
	parallel.Parallel = true

	for _, test := range []struct {
		fault            torture.Fault
		status           int
		outcome, mention string
	}{
		{caught, 0, "caught", "ms\n\nPASS: 1 of 1 fault caught"},
		{parallel, 0, "skipped", "one CPU cannot expose"},
		{fault(func(w *torture.Worker) { w.Skipf("no widget") }), 0, "skipped", "no widget"},
		{fault(func(w *torture.Worker) { w.Did(1) }), 1, "missed", "no violation in 30s\n\nFAIL"},
		{fault(func(w *torture.Worker) { w.Fatalf("another matter") }), 1, "missed", "got: another matter"},
		{fault(func(w *torture.Worker) {
			interrupt()
			w.Await(func() bool { return false })
		}), 130, "skipped", "INTERRUPTED"},
	} {
		var ctx context.Context
		ctx, interrupt = context.WithCancel(t.Context())
		var stdout, stderr strings.Builder
		status := selftest(ctx, []string{"-json"}, []torture.Fault{test.fault}, &stdout, &stderr)
		interrupt()

		reason := ""
		if test.outcome == "skipped" {
			reason = `"skipped":"[^"]+",`
		}
		object := regexp.MustCompile(`^{"passed":(true|false),"scenarios":\[{"name":"demo/check","ops":\d,"violations":\d,` + reason +
			`"flaw":"a flaw","outcome":"` + test.outcome + `","seconds":[\d.]+}\]}\n$`).FindStringSubmatch(stdout.String())
		if status != test.status || object == nil || (object[1] == "true") != (status == 0) || !strings.Contains(stderr.String(), test.mention) {
			t.Errorf("got status %d, want %d, %s and %q:\n%s%s", status, test.status, test.outcome, test.mention, &stderr, &stdout)
		}
	}
}

func TestSubcommandsParseTheirOwnArguments(t *testing.T) {
	for args, want := range map[string]struct {
		status  int
		mention string
	}{
		"selftest -h":     {0, "Usage: stress selftest"},
		"selftest -run x": {2, "only -json"},
		"selftest x":      {2, "only -json"},
		"litmus -h":       {0, "Usage: stress litmus"},
		"-json selftest":  {2, "put selftest, cores or litmus first"},
	} {
		var out strings.Builder
		if status := dispatch(t.Context(), strings.Fields(args), &out, &out); status != want.status || !strings.Contains(out.String(), want.mention) {
			t.Errorf("stress %s: got status %d and %q, want %+v", args, status, &out, want)
		}
	}
}
