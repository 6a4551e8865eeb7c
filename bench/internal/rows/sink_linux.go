package rows

import (
	"bufio"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"runtime"

	"github.com/kernsync/kernsync/bench/internal/harness"
	"github.com/kernsync/kernsync/kfifo/shm"
)

// A sink is a copy of this program that receives records until their source is
// closed. It prints one line when it is ready, and its receipt at the end.
const (
	sinkVariable = "KERNSYNC_BENCH_SINK" // the source and the record size
	fromSocket   = "-"                   // as the source: descriptor 3, not a named queue
)

func init() {
	var source string
	var size int
	if _, err := fmt.Sscan(os.Getenv(sinkVariable), &source, &size); err != nil {
		return
	}
	// Package initialisation is locked to its thread, which would slow every wait.
	go func() {
		runtime.GOMAXPROCS(harness.DefaultProcs)
		if err := sink(source, harness.Isolated[[pageRecord]byte]()[:size]); err != nil {
			fmt.Fprintln(os.Stderr, "bench: sink:", err)
			os.Exit(1)
		}
		os.Exit(0)
	}()
	select {}
}

func sink(source string, incoming []byte) error {
	var got receipt
	var before uint64
	ready := func() {
		fmt.Println("ready")
		before = harness.Allocations()
	}
	var err error
	if source == fromSocket {
		got, err = drainSocket(incoming, ready)
	} else {
		got, err = drainShm(source, incoming, ready)
	}
	if err == nil {
		fmt.Println(got.count, got.sum, got.disorder, harness.Allocations()-before)
	}
	return err
}

func drainShm(name string, incoming []byte, ready func()) (got receipt, err error) {
	r, err := shm.OpenReader(name)
	if err = errors.Join(err, shm.Remove(name)); err != nil {
		return got, err
	}
	ready()
	for ctx := context.Background(); ; {
		switch n, err := r.Recv(ctx, incoming); err {
		case nil:
			got = got.with(itemAtEnds(incoming[:n]))
		case shm.ErrClosed:
			return got, nil
		default:
			return got, err
		}
	}
}

func drainSocket(incoming []byte, ready func()) (got receipt, err error) {
	conn, err := net.FileConn(os.NewFile(3, "socket"))
	if err != nil {
		return got, err
	}
	ready()
	for {
		switch _, err := io.ReadFull(conn, incoming); err {
		case nil:
			got = got.with(itemAtEnds(incoming))
		case io.EOF:
			return got, nil
		default:
			return got, err
		}
	}
}

// stampEnds and itemAtEnds are record's methods, for any size.
func stampEnds(b []byte, item int) {
	binary.LittleEndian.PutUint64(b, uint64(item))
	binary.LittleEndian.PutUint64(b[len(b)-8:], uint64(item))
}

func itemAtEnds(b []byte) int {
	if len(b) < 8 || binary.LittleEndian.Uint64(b) != binary.LittleEndian.Uint64(b[len(b)-8:]) {
		return 0
	}
	return int(binary.LittleEndian.Uint64(b))
}

// A sender sends a stream to a sink, and closes its end.
type sender func() (sent int, err error)

// runSenders times the senders until the sink has received everything, and counts
// the allocations of both processes. It closes socket, which may be nil.
func runSenders(t *harness.Trial, source string, socket *os.File, size int, senders []sender) error {
	child := exec.CommandContext(t.Ctx, "/proc/self/exe")
	child.Env = append(os.Environ(), fmt.Sprint(sinkVariable, "=", source, " ", size))
	child.ExtraFiles, child.Stderr = []*os.File{socket}, os.Stderr
	stdout, err := child.StdoutPipe()
	if err == nil {
		err = child.Start()
	}
	if err != nil {
		return err
	}
	defer child.Wait()
	socket.Close() // so that the senders notice if the sink dies
	lines := bufio.NewReader(stdout)
	if _, err := lines.ReadString('\n'); err != nil {
		return fmt.Errorf("the sink did not start: %w", err)
	}

	var got receipt
	var sinkAllocs int
	var sinkErr error
	workers := []harness.Worker{func() int {
		_, sinkErr = fmt.Fscan(lines, &got.count, &got.sum, &got.disorder, &sinkAllocs)
		return got.count
	}}
	sent, errs := make([]int, len(senders)), make([]error, len(senders))
	for i, send := range senders {
		workers = append(workers, func() int { sent[i], errs[i] = send(); return 0 })
	}
	t.Run(workers...)
	if err := errors.Join(append(errs, sinkErr)...); err != nil {
		return err
	}
	t.Record(harness.AllocsPerOp, t.Sample[harness.AllocsPerOp]+float64(sinkAllocs)/float64(got.count))
	return checkStreams(sent, []receipt{got})
}
