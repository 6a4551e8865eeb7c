package scenario

import (
	"context"

	"github.com/kernsync/kernsync/kfifo/shm"
	"github.com/kernsync/kernsync/stress/internal/torture"
)

var shmFaults = []torture.Fault{
	{Scenario: "shm/two-processes", Flaw: "cuts a record short", Setup: echoedRecords(breakReader[halvingRecv]), Report: "corrupt record"},
	{Scenario: "shm/two-processes", Flaw: "confuses close and death", Setup: echoedRecords(breakReader[confusedRecv]), Report: "at least"},
}

type wrappedShmReader = struct{ *shm.Reader }

func breakReader[R ~wrappedShmReader](name string) (R, error) {
	r, err := shm.OpenReader(name)
	return R{r}, err
}

type halvingRecv wrappedShmReader

func (r halvingRecv) Recv(ctx context.Context, dst []byte) (int, error) {
	n, err := r.Reader.Recv(ctx, dst)
	return n / 2, err
}

type confusedRecv wrappedShmReader

func (r confusedRecv) Recv(ctx context.Context, dst []byte) (int, error) {
	switch n, err := r.Reader.Recv(ctx, dst); err {
	case shm.ErrClosed:
		return n, shm.ErrPeerDied
	case shm.ErrPeerDied:
		return n, shm.ErrClosed
	default:
		return n, err
	}
}
