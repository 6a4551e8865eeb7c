package main

import (
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/kernsync/kernsync/bench/internal/harness"
	"github.com/kernsync/kernsync/bench/internal/report"
	"github.com/kernsync/kernsync/bench/internal/rows"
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

func TestOneRunWritesEveryFile(t *testing.T) {
	args := strings.Fields("-rounds 1 -time 1ms -headline -run ^seqlock/")
	dir, formats := t.TempDir(), []string{"benchstat", "markdown", "svg"}
	for _, format := range formats {
		args = append(args, "-"+format, filepath.Join(dir, format))
	}
	var stdout, stderr strings.Builder
	if status := run(args, &stdout, &stderr); status != exitOK && status != exitFloorMissed {
		t.Fatalf("status %d: %s", status, &stderr)
	}
	for _, format := range formats {
		text, err := os.ReadFile(filepath.Join(dir, format))
		if err != nil || !strings.Contains(string(text), "value") || strings.Contains(string(text), "latch") {
			t.Errorf("-%s wrote %q, %v; want the headline row alone", format, text, err)
		}
	}
}

func TestEveryHeadlineIsARow(t *testing.T) {
	for _, name := range report.HeadlineRows {
		if strings.HasPrefix(name, "shm/") && runtime.GOOS != "linux" {
			continue // not on this system
		}
		if !slices.ContainsFunc(rows.All(), func(r harness.Row) bool { return r.Name == name }) {
			t.Errorf("no row is named %s", name)
		}
	}
}

func TestHugeSaysWhyItCannotRun(t *testing.T) {
	for meminfo, refused := range map[string]bool{"MemAvailable:  900000 kB\n": true, "MemAvailable: 9000000 kB\n": false, "": false} {
		if err := checkMemoryForHuge(meminfo); (err != nil) != refused {
			t.Errorf("with %q: %v", meminfo, err)
		}
	}
}
