package scenario

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/kernsync/kernsync/kfifo/shm"
	"github.com/kernsync/kernsync/stress/internal/torture"
)

var shmScenarios = []torture.Scenario{{
	Name:   "shm/two-processes",
	Checks: "another process echoes records whole and in order, and its close or death is reported",
	Setup:  echoedRecords(shm.OpenReader),
}}

type shmReader interface {
	Recv(ctx context.Context, dst []byte) (int, error)
	Close() error
}

// echoedRecords has one child process after another send records back.
func echoedRecords[R shmReader](openReader func(name string) (R, error)) torture.Setup {
	return func(t *torture.Trial) {
		t.Go(t.Workers()/4, func(w *torture.Worker) {
			for w.Running() {
				untilAbandoned(w, func(ctx context.Context, w *torture.Worker) { echoRound(ctx, t, w, openReader) })
			}
		})
	}
}

// untilAbandoned gives body a context that ends when the trial fails or is
// interrupted, so that it can stop waiting and clean up.
func untilAbandoned(w *torture.Worker, body func(context.Context, *torture.Worker)) {
	ctx, cancel := context.WithCancel(context.Background())
	w.Together(func(w *torture.Worker) {
		defer cancel()
		body(ctx, w)
	}, func(w *torture.Worker) {
		defer cancel()
		w.Await(func() bool {
			time.Sleep(500 * time.Microsecond)
			return ctx.Err() != nil
		})
	})
}

func shmPrefix() string { return fmt.Sprintf("kernsync-stress-%d-", os.Getpid()) }

func echoRound[R shmReader](ctx context.Context, t *torture.Trial, w *torture.Worker, openReader func(string) (R, error)) {
	size, name := 64<<w.Rand.IntN(9), shmPrefix()+rand.Text()
	there, back := name+"-there", name+"-back"
	for _, name := range []string{there, back} {
		creatingQueue.require(w, shm.Create(name, size))
		t.Cleanup(func() { shm.Remove(name) }) // the echo does so sooner, unless it fails to start
	}
	writer, err := shm.OpenWriter(there)
	openingQueue.require(w, err)
	defer writer.Close()
	reader, err := openReader(back)
	openingQueue.require(w, err)
	defer reader.Close()
	peer, err := startEcho(there, back)
	startingEcho.require(w, err)
	defer peer.stop()
	t.Cleanup(peer.stop) // in case this worker gets stuck

	records := randomRecords(w, size*lapsPastWrap(w), writer.MaxRecord())
	killAfter, wantEnd := len(records), shm.ErrClosed
	if peer.isProcess() && w.OneIn(4) {
		killAfter, wantEnd = w.Rand.IntN(len(records)), shm.ErrPeerDied
	}
	w.Together(func(w *torture.Worker) {
		for i, record := range records {
			if err := writer.Send(ctx, record); err != nil {
				if ctx.Err() == nil && (err != shm.ErrPeerDied || err != wantEnd) {
					w.Fatalf("record %d, of %d bytes, was refused: %v", i, len(record), err)
				}
				return
			}
		}
		if wantEnd == shm.ErrClosed {
			writer.Close()
		}
	}, func(w *torture.Worker) {
		dst := make([]byte, writer.MaxRecord())
		for i := 0; ; i++ {
			if i == killAfter && wantEnd == shm.ErrPeerDied {
				peer.stop()
			}
			switch n, err := reader.Recv(ctx, dst); {
			case ctx.Err() != nil || errors.Is(err, wantEnd) && i >= killAfter:
				return
			case err != nil:
				w.Fatalf("after %d records got %q, want %q after at least %d", i, err, wantEnd, killAfter)
			case i == len(records):
				w.Fatalf("a record beyond the %d sent: %x", i, dst[:n])
			case !bytes.Equal(dst[:n], records[i]):
				w.Fatalf("corrupt record %d: got %x, want %x", i, dst[:n], records[i])
			}
			w.Did(1)
		}
	})
	w.Did(1) // the ending, which is all there is to check if the echo is killed at once
}
