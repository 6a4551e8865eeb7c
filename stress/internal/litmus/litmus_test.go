package litmus

import (
	"context"
	"encoding/json"
	"runtime"
	"strings"
	"testing"

	"github.com/kernsync/kernsync/internal/build"
)

func invoke(ctx context.Context, known []test, cpus int, args ...string) (status int, stdout, stderr string) {
	var out, errs strings.Builder
	status = command(ctx, args, known, cpus, &out, &errs)
	return status, out.String(), errs.String()
}

// Run one thread after another, in either order, no shape may give its telling outcome.
func TestTellingOutcomesNeedReordering(t *testing.T) {
	for _, test := range tests {
		p := parse(test.shape)
		for first := range p.threads {
			var m memory
			var seen outcome
			for i := range p.threads {
				seen |= m.execute(p.threads[(first+i)%len(p.threads)])
			}
			if seen |= m.execute(p.final); seen == p.telling {
				t.Errorf("%s gives %s with no reordering", test.name, p.describe(seen))
			}
		}
	}
}

func TestOutcomesAreCountedAndJudged(t *testing.T) {
	const certain = "x2 x?2 y1 -> y?1"
	for allowedOn, want := range map[string]int{"": 1, runtime.GOARCH: 0} {
		status, stdout, stderr := invoke(t.Context(), []test{{"certain", certain, allowedOn}}, 1, "-json", "-duration", "1ms")
		var s summary
		if err := json.Unmarshal([]byte(stdout), &s); err != nil {
			t.Fatal(err)
		}
		r := s.Scenarios[0]
		if !build.Native {
			if status != 2 || !strings.Contains(r.Skipped, "no unordered accesses") || !strings.Contains(stderr, "SKIPPED") {
				t.Errorf("status %d, %+v; want a skip with its reason", status, r)
			}
		} else if status != want || s.Passed != (want == 0) || r.Ops < batch || r.Outcomes["x?2 y?1"] != r.Ops || r.Violations != uint64(want)*r.Ops {
			t.Errorf("allowed on %q: status %d, %+v", allowedOn, status, s)
		}
	}
}

func TestEveryShapeRunsOrSaysWhyNot(t *testing.T) {
	status, stdout, _ := invoke(t.Context(), tests, 3, "-duration", "20ms")
	if (status == 0) != build.Native || strings.Count(stdout, " rounds\n")+strings.Count(stdout, "skipped: ") != len(tests) {
		t.Errorf("status %d:\n%s", status, stdout)
	}
	if build.Native && strings.Count(stdout, "it needs 4 CPUs, and has 3") != 2 {
		t.Errorf("IRIW was not skipped for lack of CPUs:\n%s", stdout)
	}
}

func TestSkippingEverythingIsNoPass(t *testing.T) {
	status, stdout, stderr := invoke(t.Context(), tests, 1, "-json", "-run", "^SB$")
	if status != 2 || !strings.Contains(stdout, `"passed":false`) || !strings.Contains(stderr, "SKIPPED: 0 run, 1 skipped") {
		t.Errorf("status %d, %s%s", status, stdout, stderr)
	}
}

func TestInterruptionIsNoPass(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if status, stdout, _ := invoke(ctx, tests, 2, "-json"); status != 130 || !strings.Contains(stdout, `"passed":false`) {
		t.Errorf("status %d, %s", status, stdout)
	}
}

func TestBadUsageGetsOneLine(t *testing.T) {
	for _, args := range []string{"-nope", "extra", "-duration 0", "-run (", "-run nothing", "-list -json"} {
		if status, stdout, stderr := invoke(t.Context(), tests, 2, strings.Fields(args)...); status != 2 || stdout != "" || strings.Count(stderr, "\n") != 1 {
			t.Errorf("%s: status %d, %q, %q", args, status, stdout, stderr)
		}
	}
}

func TestANameSelectsItsTest(t *testing.T) {
	if _, stdout, _ := invoke(t.Context(), tests, 2, "-list", "-run", "2+2W"); !strings.HasPrefix(stdout, "2+2W ") {
		t.Errorf("listed %q", stdout)
	}
}
