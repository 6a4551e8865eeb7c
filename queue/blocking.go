package queue

import (
	"context"
	"iter"

	"github.com/kernsync/kernsync/internal/errs"
	"github.com/kernsync/kernsync/internal/wait"
)

// Each queue has a put and a take, which move what they can without waiting. The functions here
// make the waiting calls out of those.

// retry follows a put or take that failed with ErrFull or ErrEmpty. It repeats it until it has some
// other result, or ctx is done.
func retry(ctx context.Context, crowd *wait.Crowd, backlog func() int, ready func() bool, move func() (int, error)) (n int, err error) {
	if !crowd.Retry(ctx, backlog, ready, func() bool {
		n, err = move()
		return err != ErrFull && err != ErrEmpty
	}) {
		return 0, errs.OfDone(ctx)
	}
	return n, err
}

// sendAll repeats put, which is told how many items have gone, until all have.
func sendAll(ctx context.Context, crowd *wait.Crowd, backlog func() int, ready func() bool, total int, put func(sent int) (int, error)) (sent int, err error) {
	for {
		n, err := put(sent)
		if err == ErrFull {
			n, err = retry(ctx, crowd, backlog, ready, func() (int, error) { return put(sent) })
		}
		if sent += n; err != nil || sent == total {
			return sent, err
		}
	}
}

func all[T any](ctx context.Context, recv func(context.Context) (T, error)) iter.Seq[T] {
	return func(yield func(T) bool) {
		for ctx.Err() == nil {
			if v, err := recv(ctx); err != nil || !yield(v) {
				return
			}
		}
	}
}

// notify follows a claim, or a closing, that may have made a crowd ready.
func notify(crowd *wait.Crowd) {
	wait.AfterUpdate()
	if crowd.Wanted() {
		crowd.Wake()
	}
}
