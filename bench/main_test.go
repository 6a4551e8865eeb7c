package main

import (
	"strings"
	"testing"
)

func TestBadUsageGetsOneLine(t *testing.T) {
	for _, args := range []string{"-nonsense", "-run (", "-run no-such-row", "-rounds 0", "-time 0s", "-svg no/such/chart.svg", "-markdown .", "-headline -run eager", "kfifo"} {
		var stdout, stderr strings.Builder
		status := run(strings.Fields(args), &stdout, &stderr)
		if status != exitUsage || stdout.Len() > 0 || strings.Count(stderr.String(), "\n") != 1 {
			t.Errorf("bench %s: status %d, stdout %q, stderr %q", args, status, &stdout, &stderr)
		}
	}
}

func TestRunSelectsRows(t *testing.T) {
	for _, args := range []string{"-list", "-rounds 1 -time 1ms"} {
		var stdout, stderr strings.Builder
		status := run(append(strings.Fields(args), "-run", "eager"), &stdout, &stderr)
		report := stdout.String()
		if status != exitOK || !strings.Contains(report, "kfifo/single-eager") || strings.Contains(report, "kfifo/batch") {
			t.Errorf("bench %s -run eager: status %d, stdout %q, stderr %q", args, status, report, &stderr)
		}
	}
}
