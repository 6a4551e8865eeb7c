package shm

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/kernsync/kernsync/arch"
)

const childVariable = "KERNSYNC_SHM_TEST_CHILD"

// A child is a copy of this binary that does one job on a queue.
type child struct {
	*exec.Cmd
	stderr strings.Builder
}

// startChild returns once the child has taken its role.
func startChild(t *testing.T, job, name string, shared bool, args ...string) *child {
	t.Helper()
	binary, err := os.Executable()
	is(t, err, nil)
	c := &child{Cmd: exec.CommandContext(patient(t), binary, append([]string{job, name, strconv.FormatBool(shared)}, args...)...)}
	c.Env = append(os.Environ(), childVariable+"=1", "GORACE=atexit_sleep_ms=0")
	c.Stderr = &c.stderr
	is(t, errOf(c.StdinPipe()), nil)
	stdout, err := c.StdoutPipe()
	is(t, err, nil)
	if err = c.Start(); errors.Is(err, unix.ENOEXEC) {
		t.Skip("under an emulator, this binary cannot run itself")
	}
	is(t, err, nil)
	t.Cleanup(func() { c.kill() })
	if _, err := stdout.Read(make([]byte, 1)); err != nil {
		t.Fatalf("the child did not start: %v", c.kill())
	}
	return c
}

// kill returns an error if the child had already ended.
func (c *child) kill() error {
	c.Process.Kill()
	err := c.Wait()
	if status := c.ProcessState.Sys().(syscall.WaitStatus); status.Signal() != unix.SIGKILL || c.stderr.Len() > 0 {
		return fmt.Errorf("the child ended by itself (%v): %s", err, &c.stderr)
	}
	return nil
}

// A ledger is a child's account of its records, in memory that outlives it.
type ledger struct{ begun, finished arch.Uint64 }

func mapLedger(path string) (l *ledger, unmap func(), err error) {
	f, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o600)
	if err != nil {
		return nil, nil, err
	}
	defer f.Close()
	const size = int(unsafe.Sizeof(*l))
	if err := f.Truncate(int64(size)); err != nil {
		return nil, nil, err
	}
	b, err := unix.Mmap(int(f.Fd()), 0, size, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_SHARED)
	if err != nil {
		return nil, nil, err
	}
	return (*ledger)(unsafe.Pointer(&b[0])), func() { unix.Munmap(b) }, nil
}

func runChild(args []string) {
	go func() { // so as not to outlive the test
		io.Copy(io.Discard, os.Stdin)
		os.Exit(1)
	}()
	job, name, shared, ctx := args[0], args[1], args[2] == "true", context.Background()
	var l *ledger
	if len(args) > 3 {
		var err error
		l, _, err = mapLedger(args[3])
		orExit(err)
	}
	switch job {
	case "create-over-limit":
		fmt.Println()
		orExit(unix.Setrlimit(unix.RLIMIT_FSIZE, &unix.Rlimit{Cur: 1 << 16, Max: 1 << 16}))
		if err := Create(name, 1<<20); !errors.Is(err, unix.EFBIG) {
			orExit(fmt.Errorf("got %v, want EFBIG", err))
		}
		os.Exit(0)
	case "send-one":
		w := opened(openWriter(name, shared))
		orExit(w.Send(ctx, []byte("last words")))
	case "peek-one":
		orExit(errOf(opened(openReader(name, shared)).Peek(ctx)))
	case "send":
		w := opened(openWriter(name, shared))
		fmt.Println()
		var buf []byte
		for n := l.finished.ReadOnce(); ; n++ {
			buf = numbered(buf, n)
			l.begun.StoreRelease(n + 1)
			orExit(w.Send(ctx, buf))
			l.finished.StoreRelease(n + 1)
		}
	case "receive":
		r := opened(openReader(name, shared))
		fmt.Println()
		for {
			orExit(l.commit(r, opened(r.Peek(ctx))))
		}
	}
	fmt.Println()
	select {}
}

// commit checks and removes a peeked record. That must be the first which was not
// committed, as far as a death during Commit leaves that known.
func (l *ledger) commit(r *Reader, record []byte) error {
	n, err := numberOf(record)
	if err != nil {
		return err
	}
	if first, last := l.finished.ReadOnce(), l.begun.ReadOnce(); n < first || n > last {
		return fmt.Errorf("got record %d, want %d to %d", n, first, last)
	}
	l.begun.StoreRelease(n + 1)
	err = r.Commit()
	l.finished.StoreRelease(n + 1)
	return err
}

func opened[T any](v T, err error) T {
	orExit(err)
	return v
}

func orExit(err error) {
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}
