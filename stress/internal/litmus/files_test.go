package litmus

import (
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/kernsync/kernsync/internal/testing/testkit"
)

func folderOf(t *testing.T, sources map[string]string) string {
	dir := t.TempDir()
	for name, source := range sources {
		if err := os.WriteFile(filepath.Join(dir, name+".litmus"), []byte(source), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

const setsX = "\n{}\nP0(int *x) { int r1 = 7; WRITE_ONCE(*x, 1); }\n"

func TestOutputIsLitmus7s(t *testing.T) {
	for condition, want := range map[string]string{
		`exists (x=1 /\ 0:r1=7)`: "Allowed\nHistogram (1 states)\n64    *>0:r1=7; x=1;\nOk\nWitnesses\nPositive: 64, Negative: 0\n" +
			"Condition exists (x=1 /\\ 0:r1=7) is validated\nObservation t Always 64 0\n",
		`exists (x=2)`: "Allowed\nHistogram (1 states)\n64    :>x=1;\nNo\nWitnesses\nPositive: 0, Negative: 64\n" +
			"Condition exists (x=2) is NOT validated\nObservation t Never 0 64\n",
		`~exists x=1`: "Forbidden\nHistogram (1 states)\n64    *>x=1;\nNo\nWitnesses\nPositive: 0, Negative: 64\n" +
			"Condition ~exists (x=1) is NOT validated\nObservation t Always 64 0\n",
		`forall (x=1)`: "Required\nHistogram (1 states)\n64    :>x=1;\nOk\nWitnesses\nPositive: 64, Negative: 0\n" +
			"Condition forall (x=1) is validated\nObservation t Always 64 0\n",
		`~exists x=2`: "Forbidden\nHistogram (1 states)\n64    :>x=1;\nOk\nWitnesses\nPositive: 64, Negative: 0\n" +
			"Condition ~exists (x=2) is validated\nObservation t Never 0 64\n",
		`forall (x=2)`: "Required\nHistogram (1 states)\n64    *>x=1;\nNo\nWitnesses\nPositive: 0, Negative: 64\n" +
			"Condition forall (x=2) is NOT validated\nObservation t Never 0 64\n",
	} {
		status, stdout, _ := invoke(t.Context(), nil, 2, folderOf(t, map[string]string{"t": "C t" + setsX + condition}), "-duration", "1ns")
		if status != 0 || !strings.Contains(stdout, "\nTest t "+want) {
			t.Errorf("status %d:\n%s\nwant:\n%s", status, stdout, want)
		}
	}
}

func TestOnlyARaceFreeNeverFailsTheRun(t *testing.T) {
	for comment, want := range map[string]int{
		"(* Result: Never *)": 1, "// Result: Never": 1, "(* Result: Never DATARACE *)": 0, "(* Result: Sometimes *)": 0, "": 0,
	} {
		dir := folderOf(t, map[string]string{"t": "C t\n" + comment + setsX + "exists (x=1)"})
		if status, stdout, _ := invoke(t.Context(), nil, 2, "-duration", "1ms", dir); status != want {
			t.Errorf("%q: status %d, want %d:\n%s", comment, status, want, stdout)
		}
	}
}

func TestRunGoesOnAfterBadFilesAndDeadlocks(t *testing.T) {
	testkit.MisusesLocks(t)
	dir := folderOf(t, map[string]string{
		"a": "X86 a",
		"b": "C relock {} P0(spinlock_t *l) { spin_lock(l); spin_lock(l); } P1() {}",
		"c": "C section {} P0() { rcu_read_lock(); synchronize_rcu(); } P1() { synchronize_rcu(); }",
		"d": "C crowd\x1b[31m {} P0() {} P1() {} P2() {}",
	})
	var status int
	var stdout, stderr string
	testkit.Run(t, func() { status, stdout, stderr = invoke(t.Context(), nil, 2, "-json", "-duration", "1ms", dir) })
	var s summary
	if err := json.Unmarshal([]byte(stdout), &s); err != nil || len(s.Scenarios) != 3 {
		t.Fatal(err, stdout)
	}
	relock, section, crowd := s.Scenarios[0], s.Scenarios[1], s.Scenarios[2]
	if status != 2 || s.Passed || len(s.Errors) != 1 || !relock.Deadlock || !section.Deadlock || crowd.Ops == 0 || crowd.Weaknesses == nil {
		t.Errorf("status %d: %s", status, stdout)
	}
	if !regexp.MustCompile(`(?s)a\.litmus:1: .*INCOMPLETE: 3 run.*2 deadlocked.*1 not read`).MatchString(stderr) || strings.Contains(stderr, "\x1b") {
		t.Errorf("the text is %q", stderr)
	}
}

func TestVerdictSaysIfBareSBWasNeverSeen(t *testing.T) {
	_, stdout, stderr := invoke(t.Context(), Shapes(), 1, "-json", "-run", "^SB$")
	if !strings.Contains(stderr, "bare SB was never seen") || !strings.Contains(stdout, `"weak_evidence":[`) {
		t.Errorf("%s%s", stdout, stderr)
	}
}
