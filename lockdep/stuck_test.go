//go:build kernsync_lockdep

package lockdep_test

import (
	"context"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/kernsync/kernsync/internal/testing/testkit"
	"github.com/kernsync/kernsync/spinlock"
)

const childRole = "KERNSYNC_LOCKDEP_CHILD"

func takeAndSleep(m *spinlock.Mutex, taken chan<- struct{}, forEver bool) {
	m.Lock()
	if close(taken); forEver {
		select {}
	}
}

func TestWaitThatNeverEndsIsReportedBeforeTheRuntimeGivesUp(t *testing.T) {
	if role := os.Getenv(childRole); role != "" {
		m, taken := new(spinlock.Mutex), make(chan struct{})
		go takeAndSleep(m, taken, role == "sleeps")
		<-taken
		m.Lock()
	}
	run := func(role, want string) func() {
		return func() {
			ctx, cancel := context.WithTimeout(t.Context(), 20*time.Second)
			defer cancel()
			child := exec.CommandContext(ctx, os.Args[0], "-test.run=^"+t.Name()+"$")
			child.Env = append(os.Environ(), childRole+"="+role)
			out := readUntil(child, "waits for lock@stuck_test.go")
			if !strings.HasPrefix(out, "lockdep: ") || !strings.Contains(out, want) || !strings.Contains(out, "takeAndSleep") {
				t.Errorf("with a holder that %s, the output is:\n%s", role, out)
			}
		}
	}
	testkit.Run(t, run("sleeps", "has waited for seconds"), run("exits", "has exited"))
}

// readUntil kills the child once it has written a report: with cgo or -race, the runtime never gives up.
func readUntil(child *exec.Cmd, want string) string {
	stderr, err := child.StderrPipe()
	if err != nil || child.Start() != nil {
		return "the child did not start"
	}
	defer child.Wait()
	defer child.Process.Kill()
	var out []byte
	for buffer := make([]byte, 1<<16); err == nil && !strings.Contains(string(out), want); {
		var n int
		n, err = stderr.Read(buffer)
		out = append(out, buffer[:n]...)
	}
	return string(out)
}
