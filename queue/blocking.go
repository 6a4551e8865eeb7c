package queue

import (
	"context"
	"iter"
)

// Each queue has a put and a take, which move what they can without waiting. The functions here
// make the calls for batches out of those and a waitLine.

// sendAll repeats put until all the items have gone, waiting in line whenever it moves none.
func sendAll[T any](ctx context.Context, senders *waitLine[T], put func([]T) (int, error), items []T) (sent int, err error) {
	for {
		n := 0
		if err = nil; senders.isEmpty() || len(items) == 0 {
			n, err = put(items[sent:])
		}
		if n == 0 && err != ErrClosed && len(items) > 0 {
			if _, err = senders.call(ctx, items[sent]); err == nil {
				n = 1
			}
		}
		if sent += n; err != nil || sent == len(items) {
			return sent, err
		}
	}
}

// receiveSome calls take, after waiting in line for the first item if it must.
func receiveSome[T any](ctx context.Context, receivers *waitLine[T], take func([]T) (int, error), dst []T) (n int, err error) {
	if len(dst) == 0 {
		return 0, nil
	}
	if receivers.isEmpty() {
		if n, err = take(dst); n > 0 || err == ErrClosed {
			return n, err
		}
	}
	var none T
	first, err := receivers.call(ctx, none)
	if err != nil {
		return 0, err
	}
	if dst[0] = first; len(dst) > 1 && receivers.isEmpty() {
		n, _ = take(dst[1:])
	}
	return 1 + n, nil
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
