package scenario

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"syscall"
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
	awaitNoShmLeftovers(t)
}

// A countingRecv counts the calls that get a record or the end of the round.
type countingRecv struct {
	*shm.Reader
	calls *atomic.Uint64
}

func (r countingRecv) Recv(ctx context.Context, dst []byte) (int, error) {
	r.calls.Add(1)
	return r.Reader.Recv(ctx, dst)
}

var oneRound = torture.Config{Duration: time.Nanosecond, Stall: patience, Workers: 4, Seed: 1}

// An echo may be killed before its first record, so the ending alone has to count.
func TestShmScenarioCountsTheEndOfARound(t *testing.T) {
	var calls atomic.Uint64
	result := torture.Run(t.Context(), torture.Scenario{Setup: echoedRecords(func(name string) (countingRecv, error) {
		r, err := shm.OpenReader(name)
		return countingRecv{r, &calls}, err
	})}, oneRound)
	if result.Skipped != "" {
		t.Skip(result.Skipped)
	}
	if result.Failed() || result.Ops != calls.Load() {
		t.Errorf("got %d operations and violations %q, want %d and none", result.Ops, result.Details, calls.Load())
	}
}

func TestOnlyTheHostsRefusalsAreSkips(t *testing.T) {
	for _, test := range []struct {
		step    setupStep
		cause   error
		skipped string // or else a violation
	}{
		{creatingQueue, syscall.EROFS, "cannot create a queue in /dev/shm: read-only file system"},
		{creatingQueue, syscall.ENOENT, "cannot create a queue in /dev/shm: no such file or directory"},
		{creatingQueue, syscall.EACCES, "cannot create a queue in /dev/shm: permission denied"},
		{creatingQueue, syscall.ENOSPC, "cannot create a queue in /dev/shm: no space left on device"},
		{creatingQueue, syscall.EEXIST, ""},
		{creatingQueue, shm.ErrSize, ""},
		{openingQueue, syscall.EMFILE, "cannot open a queue: too many open files"},
		{openingQueue, syscall.ENOENT, ""},
		{openingQueue, shm.ErrCorrupt, ""},
		{startingEcho, syscall.ENOENT, "cannot start /proc/self/exe as the other process: no such file or directory"},
		{startingEcho, errors.New("the other process did not start"), ""},
	} {
		result := torture.Run(t.Context(), torture.Scenario{Setup: func(t *torture.Trial) {
			t.Go(1, func(w *torture.Worker) {
				test.step.require(w, &fs.PathError{Op: "op", Path: "name", Err: test.cause})
				w.Did(1)
			})
		}}, oneRound)
		if result.Skipped != test.skipped || result.Failed() != (test.skipped == "") {
			t.Errorf("%s, %v: got skip %q and violations %q, want skip %q", test.step.what, test.cause, result.Skipped, result.Details, test.skipped)
		}
	}
}

func TestSkippedShmScenarioCleansUp(t *testing.T) {
	var opened atomic.Int32
	setup := echoedRecords(func(name string) (*shm.Reader, error) {
		if opened.Add(1) == 4 { // with other rounds under way
			return nil, syscall.EMFILE
		}
		return shm.OpenReader(name)
	})
	config := torture.Config{Duration: patience, Stall: patience, Workers: 12, Seed: 1}
	if result := torture.Run(t.Context(), torture.Scenario{Setup: setup}, config); result.Skipped == "" {
		t.Errorf("got no skip, and violations %q", result.Details)
	}
	awaitNoShmLeftovers(t)
}

func awaitNoShmLeftovers(t *testing.T) {
	t.Helper()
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
