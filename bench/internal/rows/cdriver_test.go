package rows

import (
	"errors"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/kernsync/kernsync/bench/internal/harness"
)

func TestCChecksCatchFaults(t *testing.T) {
	for _, tc := range []struct {
		name             string
		check            cCheck
		writers, readers int
		sound, faulty    string
		ops              int
	}{
		{"lost item", checkCStreams, 1, 1, "9 0  3 0 0  3 6 0", "9 0  3 0 0  2 3 0", 3},
		{"swapped items", checkCStreams, 1, 1, "9 0  3 0 0  3 6 0", "9 0  3 0 0  3 6 1", 3},
		{"changed item", checkCStreams, 1, 2, "9 0  3 0 0  1 2 3  2 4 1", "9 0  3 0 0  1 2 3  2 5 1", 3},
		{"lost increment", checkCTurns, 2, 0, "9 5  2 0 0  3 0 0", "9 4  2 0 0  3 0 0", 5},
		{"two holders stopped", checkCTurns, 2, 0, "9 6  2 0 0  3 0 0", "9 7  2 0 0  3 0 0", 5},
		{"wrong snapshot", checkCReads, 0, 1, "9 0  2 33686018 0", "9 0  2 33686017 0", 2},
		{"wrong snapshot in a grace period", checkCGracePeriods, 1, 1, "9 0  7 0 0  1 16843009 0", "9 0  7 0 0  1 1 0", 7},
		{"output cut short", checkCTurns, 2, 0, "9 2  2 0 0  0 0 0", "9 2  2 0 0", 2},
	} {
		check := func(output string) (int, error) {
			outcome, err := cJob{writers: tc.writers, readers: tc.readers}.parse(strings.NewReader(output))
			if err != nil {
				return 0, err
			}
			return tc.check(outcome)
		}
		if ops, err := check(tc.sound); ops != tc.ops || err != nil {
			t.Errorf("%q: %d operations, %v; want %d", tc.sound, ops, err, tc.ops)
		}
		if _, err := check(tc.faulty); err == nil {
			t.Errorf("%s went unnoticed", tc.name)
		}
	}
}

func TestMissingPackageIsNamed(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("the drivers need Linux")
	}
	_, err := newCLibrary("libabsent-dev", cCompiler, "#include <absent/absent.h>\n").program()
	if !errors.Is(err, harness.ErrUnavailable) || !strings.Contains(err.Error(), "libabsent-dev") {
		t.Errorf("err = %v, want an unavailable peer that names its package", err)
	}
}

func TestBrokenDriverIsAFailure(t *testing.T) {
	if _, err := libCK.program(); errors.Is(err, harness.ErrUnavailable) {
		t.Skip(err)
	}
	if _, err := newCLibrary("libbroken-dev", cCompiler, "not C\n").program(); err == nil || errors.Is(err, harness.ErrUnavailable) {
		t.Errorf("err = %v, want a failure", err)
	}
}

var briefly = harness.Schedule{Rounds: 1, Length: time.Millisecond, Grace: harness.HangGrace}
