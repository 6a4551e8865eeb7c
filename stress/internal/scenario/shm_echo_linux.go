package scenario

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"sync"
	"syscall"

	"github.com/kernsync/kernsync/kfifo/shm"
)

// echoVariable turns any program that has these scenarios, a test included, into
// the other process. It holds the names of two queues.
const echoVariable = "KERNSYNC_STRESS_ECHO"

func init() {
	from, to, ok := strings.Cut(os.Getenv(echoVariable), " ")
	if !ok {
		return
	}
	ctx, orphaned := context.WithCancel(context.Background())
	go func() {
		io.Copy(io.Discard, os.Stdin)
		orphaned()
	}()
	err := echo(ctx, from, to, func() { fmt.Println() })
	if err != nil && ctx.Err() == nil && !errors.Is(err, shm.ErrPeerDied) {
		fmt.Fprintln(os.Stderr, "stress: echo:", err)
		os.Exit(1)
	}
	os.Exit(0)
}

// echo passes records on until from is closed. It removes both names at once, so
// that from then on nothing is left behind however either process ends.
func echo(ctx context.Context, from, to string, opened func()) error {
	r, readerErr := shm.OpenReader(from)
	if readerErr == nil {
		defer r.Close()
	}
	w, writerErr := shm.OpenWriter(to)
	if writerErr == nil {
		defer w.Close()
	}
	if err := errors.Join(readerErr, writerErr, shm.Remove(from), shm.Remove(to)); err != nil {
		return err
	}
	opened()
	for {
		record, err := r.Peek(ctx)
		if errors.Is(err, shm.ErrClosed) {
			return nil
		}
		if err == nil {
			err = errors.Join(w.Send(ctx, record), r.Commit())
		}
		if err != nil {
			return err
		}
	}
}

// An echoPeer is a running echo.
type echoPeer struct {
	process *os.Process // nil for a goroutine
	stop    func()      // kills it and waits; may be called again
}

func (p echoPeer) isProcess() bool { return p.process != nil }

// startEcho returns once the echo has opened both queues.
func startEcho(from, to string) (echoPeer, error) {
	// Unlike the program's path, this name works even if the file is replaced.
	child := exec.Command("/proc/self/exe")
	child.Env = append(os.Environ(), echoVariable+"="+from+" "+to)
	child.Stderr = os.Stderr
	child.SysProcAttr = &syscall.SysProcAttr{Setpgid: true} // or Ctrl-C would kill it, and look like a fault
	_, stdinErr := child.StdinPipe()                        // ends it if this process dies
	stdout, stdoutErr := child.StdoutPipe()
	if err := errors.Join(stdinErr, stdoutErr); err != nil {
		return echoPeer{}, err
	}
	switch err := child.Start(); {
	case errors.Is(err, syscall.ENOEXEC):
		return startEchoHere(from, to)
	case err != nil:
		return echoPeer{}, err
	}
	peer := echoPeer{child.Process, sync.OnceFunc(func() {
		child.Process.Kill()
		child.Wait()
	})}
	if _, err := stdout.Read(make([]byte, 1)); err != nil {
		peer.stop()
		return echoPeer{}, fmt.Errorf("the other process did not start: %v", child.ProcessState)
	}
	return peer, nil
}

// startEchoHere is for a program under an emulator, which cannot run itself.
func startEchoHere(from, to string) (echoPeer, error) {
	ctx, cancel := context.WithCancel(context.Background())
	opened, ended := make(chan struct{}), make(chan error, 1)
	go func() { ended <- echo(ctx, from, to, func() { opened <- struct{}{} }) }()
	select {
	case <-opened:
		return echoPeer{stop: sync.OnceFunc(func() { cancel(); <-ended })}, nil
	case err := <-ended:
		cancel()
		return echoPeer{}, err
	}
}
