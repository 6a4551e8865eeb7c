package scenario

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/kernsync/kernsync/kfifo/shm"
	"github.com/kernsync/kernsync/stress/internal/torture"
)

// An interruptingRecv interrupts the run, and hangs as a lost record would make it.
type interruptingRecv struct {
	*shm.Reader
	interrupt func()
}

func (r interruptingRecv) Recv(ctx context.Context, _ []byte) (int, error) {
	r.interrupt()
	<-ctx.Done()
	return 0, ctx.Err()
}

func TestInterruptedShmScenarioCleansUp(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	setup := echoedRecords(func(name string) (interruptingRecv, error) {
		r, err := shm.OpenReader(name)
		return interruptingRecv{r, interrupt}, err
	})
	config := torture.Config{Duration: patience, Stall: patience, Workers: 8, Seed: 1}
	if result := torture.Run(ctx, torture.Scenario{Name: "shm/interrupted", Setup: setup}, config); result.Failed() {
		t.Errorf("violations: %q", result.Details)
	}
	// Run waits only so long for its workers, which a busy machine can outlast.
	for deadline := time.Now().Add(patience); len(shmLeftovers()) > 0; time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("left behind: %q", shmLeftovers())
		}
	}
}

// shmLeftovers returns this process's queues, mappings of them and children.
func shmLeftovers() []string {
	left, _ := filepath.Glob("/dev/shm/" + shmPrefix() + "*")
	maps, _ := os.ReadFile("/proc/self/maps")
	for line := range strings.Lines(string(maps)) {
		if strings.Contains(line, "/dev/shm/") {
			left = append(left, line)
		}
	}
	lists, _ := filepath.Glob("/proc/self/task/*/children")
	for _, list := range lists {
		children, _ := os.ReadFile(list)
		left = append(left, strings.Fields(string(children))...)
	}
	return left
}
