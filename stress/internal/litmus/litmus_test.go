package litmus

import (
	"context"
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"github.com/kernsync/kernsync/internal/build"
)

func invoke(ctx context.Context, known []*Test, cpus int, args ...string) (status int, stdout, stderr string) {
	var out, errs strings.Builder
	status = command(ctx, args, known, cpus, &out, &errs)
	return status, out.String(), errs.String()
}

// Run one thread after another, starting with any, no shape may give its telling outcome.
func TestTellingOutcomesNeedReordering(t *testing.T) {
	for _, test := range Shapes() {
		for first := range test.threads {
			r := test.NewRun()
			for round, memory := range r.memory {
				for i := range test.threads {
					id := (first + i) % len(test.threads)
					(&thread{run: r, memory: memory, locals: r.results[id][round]}).execute(test.threads[id])
				}
			}
			r.tally()
			if rounds, met := r.Counts(); rounds == 0 || met > 0 {
				t.Errorf("%s gives its outcome in %d of %d rounds with no reordering", test.Name, met, rounds)
			}
		}
	}
}

func TestEachShapesConditionIsItsTellingOutcome(t *testing.T) {
	for _, test := range Shapes() {
		var values []value
		for word := range strings.FieldsSeq(test.tellingOutcome()) {
			values = append(values, value(word[2]-'0'))
		}
		if len(values) != len(test.observed) || !test.question.holds(func(l location) value { return values[slices.Index(test.observed, l)] }) {
			t.Errorf("%s: %s is not %s", test.Name, test.question.text, test.tellingOutcome())
		}
	}
}

func TestOutcomesAreCountedAndJudged(t *testing.T) {
	for forbidden, want := range map[bool]int{true: 1, false: 0} {
		certain := mustParse(t, "C certain {} P0(int *x, int *y) { *x = 2; r0 = *x; *y = 1; } exists (0:r0=2 /\\ y=1)")
		certain.shape, certain.Forbidden = "x2 x?2 y1 -> y?1", forbidden
		status, stdout, stderr := invoke(t.Context(), []*Test{certain}, 1, "-json", "-duration", "1ms")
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
			t.Errorf("forbidden %v: status %d, %+v", forbidden, status, s)
		}
	}
}

func TestEveryShapeRunsOrSaysWhyNot(t *testing.T) {
	status, stdout, _ := invoke(t.Context(), Shapes(), 3, "-duration", "20ms")
	if (status == 0) != build.Native || strings.Count(stdout, " rounds\n")+strings.Count(stdout, "skipped: ") != len(Shapes()) {
		t.Errorf("status %d:\n%s", status, stdout)
	}
	if build.Native && strings.Count(stdout, "it needs 4 CPUs, and has 3") != 2 {
		t.Errorf("IRIW was not skipped for lack of CPUs:\n%s", stdout)
	}
}

func TestSkippingEverythingIsNoPass(t *testing.T) {
	status, stdout, stderr := invoke(t.Context(), Shapes(), 1, "-json", "-run", "^SB$")
	if status != 2 || !strings.Contains(stdout, `"passed":false`) || !strings.Contains(stderr, "SKIPPED: 0 run, 1 skipped") {
		t.Errorf("status %d, %s%s", status, stdout, stderr)
	}
}

func TestInterruptionIsNoPass(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if status, stdout, _ := invoke(ctx, Shapes(), 2, "-json"); status != 130 || !strings.Contains(stdout, `"passed":false`) {
		t.Errorf("status %d, %s", status, stdout)
	}
}

func TestBadUsageGetsOneLine(t *testing.T) {
	for _, args := range []string{"-nope", "extra", "-duration 0", "-run (", "-run nothing", "-list -json"} {
		if status, stdout, stderr := invoke(t.Context(), Shapes(), 2, strings.Fields(args)...); status != 2 || stdout != "" || strings.Count(stderr, "\n") != 1 {
			t.Errorf("%s: status %d, %q, %q", args, status, stdout, stderr)
		}
	}
}

func TestANameSelectsItsTest(t *testing.T) {
	if _, stdout, _ := invoke(t.Context(), Shapes(), 2, "-list", "-run", "2+2W"); !strings.HasPrefix(stdout, "2+2W ") {
		t.Errorf("listed %q", stdout)
	}
}
