package rcu_test

import (
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/kernsync/kernsync/internal/membarrier"
	"github.com/kernsync/kernsync/rcu"
)

const childVariable = "KERNSYNC_RCU_TEST_CHILD"

func inChild() bool { return os.Getenv(childVariable) != "" }

// rerun runs the tests that match in a copy of this binary.
func rerun(t *testing.T, pattern string, env ...string) (output string, err error) {
	if testing.Short() {
		t.Skip("an emulated binary cannot start itself")
	}
	binary, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	child := exec.Command(binary, "-test.run="+pattern, "-test.timeout=60s")
	child.Env = append(append(os.Environ(), childVariable+"=1", "GORACE=atexit_sleep_ms=0"), env...)
	combined, err := child.CombinedOutput()
	return string(combined), err
}

func explode() { panic("the callback's own") }

func TestCallbackPanicEndsTheProgram(t *testing.T) {
	if inChild() {
		var d rcu.Domain
		d.Call(explode)
		d.Barrier()
		return
	}
	output, err := rerun(t, "^"+t.Name()+"$")
	if err == nil || !strings.Contains(output, "panic: the callback's own") || !strings.Contains(output, ".explode(") {
		t.Errorf("want the panic and its stack, got %v:\n%s", err, output)
	}
}

func TestWithoutMembarrier(t *testing.T) {
	if inChild() {
		if membarrier.Await() {
			t.Error("membarrier is in use")
		}
		return
	}
	pattern := t.Name() + "|TestReadersNeverSee|TestSynchronize|TestOverlapping|TestSectionsOutlive"
	if output, err := rerun(t, pattern, "KERNSYNC_MEMBARRIER=off"); err != nil {
		t.Errorf("%v:\n%s", err, output)
	}
}
