//go:build race && !kernsync_model

package racetest

import (
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"
)

const (
	childVariable = "KERNSYNC_RACETEST_CHILD"
	finished      = "the program ran to its end"
	raceReport    = "WARNING: DATA RACE"
)

// correct checks that the detector finds nothing in the program.
func correct(t *testing.T, name string, program func()) {
	inChild(t, name, program, func(t *testing.T, output string, err error) {
		if err != nil || strings.Contains(output, raceReport) {
			t.Errorf("a correct program failed (%v):\n%s", err, output)
		}
	})
}

// bothOnData matches a report whose two accesses are both to a data.
var bothOnData = regexp.MustCompile(`(?s)by (main )?goroutine[ \d]*:\n\s+\S+\(\*data\)\..*Previous \w+ at \S+ by (main )?goroutine[ \d]*:\n\s+\S+\(\*data\)\.`)

// racy checks that the detector finds a race on a data, and no other.
func racy(t *testing.T, name string, program func()) {
	inChild(t, name, program, func(t *testing.T, output string, _ error) {
		reports := strings.Split(output, raceReport)[1:]
		if len(reports) == 0 {
			t.Error("the planted race was not reported")
		}
		for _, report := range reports {
			if !bothOnData.MatchString(report) {
				t.Errorf("a race other than the planted one:%s", report)
			}
		}
	})
}

// inChild has a copy of this binary run only the named subtest. There it runs the
// program; here it judges the outcome.
func inChild(t *testing.T, name string, program func(), judge func(t *testing.T, output string, err error)) {
	t.Run(name, func(t *testing.T) {
		if os.Getenv(childVariable) != "" {
			program()
			fmt.Println(finished)
			return
		}
		t.Parallel() // starting the detector is most of the cost
		binary, err := os.Executable()
		if err != nil {
			t.Fatal(err)
		}
		only := "^" + strings.ReplaceAll(regexp.QuoteMeta(t.Name()), "/", "$/^") + "$"
		child := exec.Command(binary, "-test.run="+only, "-test.timeout=30s")
		child.Env = append(os.Environ(), childVariable+"=1", "GORACE=atexit_sleep_ms=0")
		output, err := child.CombinedOutput()
		if !strings.Contains(string(output), finished) {
			t.Fatalf("the program did not finish (%v):\n%s", err, output)
		}
		judge(t, string(output), err)
	})
}
