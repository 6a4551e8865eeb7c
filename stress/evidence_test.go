package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/kernsync/kernsync/stress/internal/topology"
	"github.com/kernsync/kernsync/stress/internal/torture"
)

func TestLogIsAppendedToAndThePageWrittenEvenIfInterrupted(t *testing.T) {
	log, page := filepath.Join(t.TempDir(), "log"), filepath.Join(t.TempDir(), "page.html")
	os.WriteFile(log, []byte("earlier\n"), 0o666)
	os.WriteFile(page, []byte(strings.Repeat("stale", 1<<16)), 0o666)
	got := stress(t, "-run", "pass|interrupt", "-seed", "5", "-log", log, "-report", page)
	lines, _ := os.ReadFile(log)
	html, _ := os.ReadFile(page)
	want := regexp.MustCompile(`^earlier\n\S+ .*seed 5.*\n\d{4}-\S+ demo/pass, .*workers.*, on CPUs \d.*\n\S+ demo/interrupt, .*\n\S+ INTERRUPTED.*\n$`)
	if got.status != 130 || !want.Match(lines) {
		t.Errorf("status %d, and the log is:\n%s", got.status, lines)
	}
	if text := string(html); !strings.Contains(text, "INTERRUPTED") || !strings.Contains(text, "demo/pass") || strings.Contains(text, "stale") {
		t.Errorf("the page is:\n%.2000s", text)
	}
	if got := stress(t, "-log", log, "-report", log); got.status != 2 {
		t.Errorf("one file for both: %+v", got)
	}
}

type hostJSON struct {
	Seed      uint64
	Host      struct{ CPUs int }
	Pairs     struct{ Covered, Total int } `json:"cpu_pairs"`
	Weak      []string                     `json:"weak_evidence"`
	Scenarios []struct {
		CPUs  []int
		Blame string
	}
}

// runOn runs a two-party scenario on the host's first CPUs, whose numbers each party is given.
func runOn(t *testing.T, cpus int, party func(w *torture.Worker, ids []int)) (got hostJSON, ids []int, text string) {
	host := topology.Discover()
	if !host.CanBind || min(len(host.CPUs), runtime.GOMAXPROCS(0)) < cpus {
		t.Skip("too few CPUs can be bound")
	}
	ids = host.CPUs[:cpus].IDs()
	known := []torture.Scenario{{Name: "demo/two", TwoParty: true, Setup: func(t *torture.Trial) {
		t.Go(2, func(w *torture.Worker) { party(w, ids); w.Did(1) })
	}}}
	var stdout, stderr strings.Builder
	run(t.Context(), []string{"-json", "-seed", "9", "-duration", "100ms", "-cpus", topology.FormatList(ids)}, known, &stdout, &stderr)
	if err := json.Unmarshal([]byte(stdout.String()), &got); err != nil {
		t.Fatal(err, &stderr)
	}
	return got, ids, stderr.String()
}

func TestPairsAreCovered(t *testing.T) {
	got, _, text := runOn(t, 2, func(*torture.Worker, []int) {})
	if got.Seed != 9 || got.Host.CPUs != 2 || got.Pairs.Covered != 1 || got.Pairs.Total != 1 || !strings.Contains(text, "1 of 1 pair") {
		t.Errorf("got %+v:\n%s", got, text)
	}
}

func TestOneCPUIsWeakEvidence(t *testing.T) {
	got, _, text := runOn(t, 1, func(w *torture.Worker, ids []int) {
		if cpu, _ := topology.Current(); cpu != ids[0] {
			w.Fatalf("on CPU %d", cpu)
		}
		w.SawReordering(false)
	})
	if len(got.Weak) != 2 || !regexp.MustCompile(`PASS.*weak evidence: only one CPU, and bare SB was never seen\n$`).MatchString(text) {
		t.Errorf("got %+v:\n%s", got, text)
	}
}

func TestBadCPUIsNamed(t *testing.T) {
	got, ids, text := runOn(t, 2, func(w *torture.Worker, ids []int) {
		if cpu, _ := topology.Current(); cpu == ids[1] {
			w.Fatalf("a bad sum")
		}
	})
	want := fmt.Sprint("it follows CPU ", ids[1])
	if s := got.Scenarios[0]; len(s.CPUs) != 2 || s.Blame != want || !strings.Contains(text, want) {
		t.Errorf("got %+v:\n%s", got, text)
	}
}

func TestCores(t *testing.T) {
	host := topology.Discover()
	var stdout, stderr strings.Builder
	status := dispatch(t.Context(), []string{"cores", "-json", "-cpus", fmt.Sprint(host.CPUs[0].ID)}, &stdout, &stderr)
	want := fmt.Sprintf(`{"cpus":[%d],"round_trip_ns":[[0]]}`+"\n", host.CPUs[0].ID)
	if host.CanBind && (status != 0 || stdout.String() != want) || !host.CanBind && status != 2 {
		t.Errorf("status %d: %s%s", status, &stdout, &stderr)
	}
}
