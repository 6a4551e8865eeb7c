package rows

import (
	"context"
	"crypto/rand"
	"errors"
	"net"
	"os"
	"syscall"
	"time"

	"github.com/kernsync/kernsync/bench/internal/harness"
	"github.com/kernsync/kernsync/kfifo/shm"
)

const (
	shmRingBytes = 1 << 20
	pageRecord   = 4096

	packetSocket = "Unix packet socket"
	streamSocket = "Unix stream socket"

	shareOfCore harness.Metric = "% of a core"
)

func shmRows() []harness.Row {
	between := func(name, work string, size, writers int, floorRatio, aimRatio float64) harness.Row {
		return harness.Row{
			Name: name,
			Work: work,
			Ours: []harness.Contender{shmToProcess(size, writers)},
			Peers: []harness.Contender{
				socketToProcess(packetSocket, syscall.SOCK_SEQPACKET, size, writers),
				socketToProcess(streamSocket, syscall.SOCK_STREAM, size, writers),
			},
			Goals: []harness.Goal{
				harness.Floor.AtLeast(floorRatio, harness.Rate, packetSocket, streamSocket),
				harness.NoAllocation,
				harness.Aim.AtLeast(aimRatio, harness.Rate, packetSocket, streamSocket),
			},
		}
	}
	return []harness.Row{
		between("shm/136", "a 136-byte record to another process", recordSize, 1, 20, 60),
		between("shm/4096", "a 4 KiB record to another process", pageRecord, 1, 4, 8),
		between("shm/shared", "a 136-byte record from one of 2 writers to another process", recordSize, 2, 1, 3),
		{
			Name:  "shm/idle",
			Work:  "one wait, ten measurements long, for a writer that sends nothing",
			Ours:  []harness.Contender{{Name: "shm.Reader", Run: idleShmReader}},
			Goals: []harness.Goal{harness.Floor.AtMost(0.5, shareOfCore)},
		},
	}
}

func newShmQueue() (name string, err error) {
	name = "kernsync-bench-" + rand.Text()
	return name, shm.Create(name, shmRingBytes)
}

//go:noinline
func shmToProcess(size, writers int) harness.Contender {
	return harness.Contender{Name: "shm.Writer", Run: func(t *harness.Trial) error {
		name, err := newShmQueue()
		if err != nil {
			return err
		}
		defer shm.Remove(name) // the sink does so sooner, unless it fails to start
		open := shm.OpenWriter
		if writers > 1 {
			open = shm.OpenSharedWriter
		}
		var senders []sender
		for range writers {
			w, err := open(name)
			if err != nil {
				return err
			}
			defer w.Close()
			outgoing := harness.Isolated[[pageRecord]byte]()[:size]
			senders = append(senders, func() (sent int, err error) {
				for err == nil && t.Wants(sent) {
					sent++
					stampEnds(outgoing, sent)
					err = w.Send(t.Ctx, outgoing)
				}
				return sent, errors.Join(err, w.Close())
			})
		}
		return runSenders(t, name, nil, size, senders)
	}}
}

//go:noinline
func socketToProcess(name string, kind, size, writers int) harness.Contender {
	return harness.Contender{Name: name, Run: func(t *harness.Trial) error {
		fds, err := syscall.Socketpair(syscall.AF_UNIX, kind|syscall.SOCK_CLOEXEC, 0)
		if err != nil {
			return err
		}
		near, far := os.NewFile(uintptr(fds[0]), "near"), os.NewFile(uintptr(fds[1]), "far")
		defer near.Close()
		defer far.Close()
		var senders []sender
		for range writers {
			conn, err := net.FileConn(near)
			if err != nil {
				return err
			}
			defer conn.Close()
			outgoing := harness.Isolated[[pageRecord]byte]()[:size]
			senders = append(senders, func() (sent int, err error) {
				for err == nil && t.Wants(sent) {
					sent++
					stampEnds(outgoing, sent)
					_, err = conn.Write(outgoing)
				}
				return sent, errors.Join(err, conn.Close())
			})
		}
		near.Close() // so that the sink sees the end when the last sender closes
		return runSenders(t, fromSocket, far, size, senders)
	}}
}

func idleShmReader(t *harness.Trial) error {
	name, err := newShmQueue()
	if err != nil {
		return err
	}
	defer shm.Remove(name)
	w, err := shm.OpenWriter(name)
	if err != nil {
		return err
	}
	defer w.Close()
	r, err := shm.OpenReader(name)
	if err != nil {
		return err
	}
	defer r.Close()
	if err := shm.Remove(name); err != nil {
		return err
	}

	// By default that is long enough for several looks at the writer.
	ctx, cancel := context.WithTimeout(t.Ctx, 10*t.Length)
	defer cancel()
	before, began := harness.CPUTime(), time.Now()
	if _, err := r.Peek(ctx); !errors.Is(err, context.DeadlineExceeded) {
		return errors.Join(errors.New("the wait ended early"), err)
	}
	used, elapsed := harness.CPUTime()-before, time.Since(began)
	t.RecordSpeed(1, elapsed)
	t.Record(shareOfCore, 100*used.Seconds()/elapsed.Seconds())
	return nil
}
