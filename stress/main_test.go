package main

import (
	"context"
	"encoding/json"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/kernsync/kernsync/stress/internal/torture"
)

type outcome struct {
	status         int
	stdout, stderr string
}

// stress runs the command over scenarios that each end in a known way.
func stress(t *testing.T, args ...string) outcome {
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	scenario := func(name string, body func(*torture.Worker)) torture.Scenario {
		return torture.Scenario{Name: name, Checks: "what " + name + " checks", Setup: func(t *torture.Trial) { t.Go(1, body) }}
	}
	known := []torture.Scenario{
		scenario("demo/pass", func(w *torture.Worker) { w.Did(7) }),
		scenario("demo/fail", func(w *torture.Worker) { w.Fatalf("saw 2, want 1") }),
		scenario("demo/skip", func(w *torture.Worker) { w.Skipf("no widget") }),
		scenario("demo/interrupt", func(w *torture.Worker) {
			interrupt()
			w.Await(func() bool { return false })
		}),
		scenario("demo/last", func(w *torture.Worker) { w.Did(1) }),
	}
	var stdout, stderr strings.Builder
	status := run(ctx, args, known, &stdout, &stderr)
	return outcome{status, stdout.String(), stderr.String()}
}

func TestVerdicts(t *testing.T) {
	measurements := regexp.MustCompile(`"seconds":.*"cpu_pairs":{.*?},("weak_evidence":.*?],)?|,"cpus":\[\d+],"blame":".*?"`)
	const (
		passed      = `{"name":"demo/pass","ops":7,"violations":0}`
		failed      = `{"name":"demo/fail","ops":0,"violations":1,"failure":"saw 2, want 1"}`
		interrupted = `{"name":"demo/interrupt","ops":0,"violations":0}`
		skipped     = `{"name":"demo/skip","ops":0,"violations":0,"skipped":"no widget"}`
	)
	for _, test := range []struct {
		run           string
		status        int
		verdict, json string
	}{
		{"pass", 0, "PASS: 1 scenario, no violations",
			`{"passed":true,"scenarios":[` + passed + `]}`},
		{"pass|fail", 1, "FAIL: 1 of 2 scenarios failed",
			`{"passed":false,"scenarios":[` + passed + `,` + failed + `]}`},
		{"pass|interrupt|last", 130, "INTERRUPTED: 2 scenarios of 3 started, no violations so far",
			`{"passed":false,"scenarios":[` + passed + `,` + interrupted + `]}`},
		{"fail|interrupt", 1, "FAIL: 1 of 2 scenarios failed before the run was interrupted",
			`{"passed":false,"scenarios":[` + failed + `,` + interrupted + `]}`},
		{"pass|skip", 0, "PASS: 1 scenario, no violations",
			`{"passed":true,"scenarios":[` + passed + `,` + skipped + `]}`},
		{"fail|skip", 1, "FAIL: 1 of 1 scenario failed",
			`{"passed":false,"scenarios":[` + failed + `,` + skipped + `]}`},
		{"skip|interrupt", 130, "INTERRUPTED: 2 scenarios of 2 started, no violations so far",
			`{"passed":false,"scenarios":[` + skipped + `,` + interrupted + `]}`},
		{"skip", 2, "SKIPPED: this host cannot run any of the selected scenarios",
			`{"passed":false,"scenarios":[` + skipped + `]}`},
	} {
		t.Run(test.run, func(t *testing.T) {
			skips := ""
			if strings.Contains(test.run, "skip") {
				skips = "; skipped demo/skip: no widget"
			}
			lastLine := regexp.MustCompile(`\n` + test.verdict + ` \(.*\)` + skips + `(; weak evidence: .*)?\n$`)
			got := stress(t, "-duration", "1ns", "-workers", "1", "-run", test.run)
			if got.status != test.status || !lastLine.MatchString(got.stdout) || got.stderr != "" {
				t.Errorf("got %+v, want status %d and the verdict %q", got, test.status, test.verdict)
			}
			got = stress(t, "-duration", "1ns", "-workers", "1", "-run", test.run, "-json")
			if got.status != test.status || measurements.ReplaceAllString(got.stdout, "") != test.json+"\n" || !lastLine.MatchString(got.stderr) {
				t.Errorf("with -json got %+v, want status %d and %s", got, test.status, test.json)
			}
		})
	}
}

func TestJSONShowsTheLengthAndTheTrends(t *testing.T) {
	type trend struct{ First, Last, Peak uint64 }
	var got struct {
		Seconds    float64
		HeapBytes  trend `json:"heap_bytes"`
		Goroutines trend
	}
	if err := json.Unmarshal([]byte(stress(t, "-run", "pass", "-duration", "20ms", "-json").stdout), &got); err != nil {
		t.Fatal(err)
	}
	for _, trend := range []trend{got.HeapBytes, got.Goroutines} {
		if got.Seconds < 0.02 || min(trend.First, trend.Last) == 0 || trend.Peak < max(trend.First, trend.Last) {
			t.Errorf("got %+v, want at least 0.02 seconds and samples up to their peak", got)
		}
	}
}

func TestVersionNamesTheToolchain(t *testing.T) {
	if got := stress(t, "-version"); got.status != 0 || strings.Count(got.stdout, "\n") != 1 || !strings.Contains(got.stdout, runtime.Version()) {
		t.Errorf("got %+v, want status 0 and one line with %s", got, runtime.Version())
	}
}

func TestCPUModel(t *testing.T) {
	for cpuinfo, want := range map[string]string{
		"model\t: 2\nmodel name\t: Fast One\n":         "Fast One",
		"CPU implementer\t: 0x41\nCPU part\t: 0xd0c\n": "CPU implementer 0x41 part 0xd0c",
		"": runtime.GOARCH + " CPU",
	} {
		if got := cpuModel(cpuinfo); got != want {
			t.Errorf("cpuModel(%q) = %q, want %q", cpuinfo, got, want)
		}
	}
}

func TestFailureSaysHowToRunItAgain(t *testing.T) {
	got := stress(t, "-run", "fail", "-seed", "0", "-workers", "3", "-duration", "2s")
	const want = "Expected: what demo/fail checks\nSeen: saw 2, want 1\nRun it again: stress -run '^demo/fail$' -duration 2s -workers 3 -seed 0\n"
	if !strings.Contains(got.stdout, want) {
		t.Errorf("got %q, want it to contain %q", got.stdout, want)
	}
}

func TestBadUsageSaysWhatToChangeInOneLine(t *testing.T) {
	for args, advice := range map[string]string{
		"-nonsense":             "stress -h",
		"-duration 1h30":        `"1h30m"`,
		"-cpus 1-":              "such as 0-7,16",
		"-cpus 60000":           "-cpus",
		"-log /no/such/log":     "-log",
		"-report /no/such/page": "-report",
		"-duration 0":           "positive time",
		"-stall -1s":            "positive time",
		"-workers 0":            "1 to 10000",
		"-workers 10001":        "1 to 10000",
		"-seed -1":              "whole number",
		"-run (":                "regular expression",
		"-run nothing":          "stress -list",
		"-list -json":           "drop -list or -json",
		"kfifo":                 "with -run",
	} {
		got := stress(t, strings.Fields(args)...)
		if got.status != 2 || got.stdout != "" || strings.Count(got.stderr, "\n") != 1 || !strings.Contains(got.stderr, advice) {
			t.Errorf("stress %s: got %+v, want status 2 and one line with %q", args, got, advice)
		}
	}
}

func TestListShowsTheMatchesAndRunsNothing(t *testing.T) {
	want := outcome{stdout: "demo/pass  what demo/pass checks\ndemo/fail  what demo/fail checks\n"}
	if got := stress(t, "-list", "-run", "pass|fail"); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestHelpNamesEveryFlag(t *testing.T) {
	got := stress(t, "-h")
	for _, name := range strings.Fields("-duration -run -workers -seed -stall -json -list -version -cpus -log -report") {
		if got.status != 0 || !strings.Contains(got.stdout, "  "+name) {
			t.Errorf("got %+v, want status 0 and a description of %s", got, name)
		}
	}
}
