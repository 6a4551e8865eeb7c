package shm

import (
	"bytes"
	"context"
	"runtime"
	"testing"

	"github.com/kernsync/kernsync/internal/testing/testkit"
)

// awaitSleepers waits until so many calls sleep on a bell, and so many behind them in line.
func awaitSleepers(t *testing.T, onBell, inLine int) {
	t.Helper()
	buf := make([]byte, 1<<20)
	testkit.Eventually(t, "the calls to sleep", func() bool {
		stacks := buf[:runtime.Stack(buf, true)]
		return bytes.Count(stacks, []byte("sleep.awaitChange(")) == onBell && bytes.Count(stacks, []byte("sleep.(*Parker).Park(")) == inLine
	})
}

// lineUp starts the calls in order, each once the one before it sleeps.
func lineUp(t *testing.T, calls ...func() error) (results []func() error) {
	t.Helper()
	for i, call := range calls {
		results = append(results, started(t, call))
		awaitSleepers(t, 1, i)
	}
	return results
}

func started(t *testing.T, call func() error) (result func() error) {
	var err error
	task := testkit.Go(func() { err = call() })
	return func() error {
		testkit.Wait(t, task)
		return err
	}
}

func receiving(ctx context.Context, r *Reader) func() error {
	return func() error { return errOf(r.Recv(ctx, nil)) }
}

func TestOneSharedReaderWatchesForAll(t *testing.T) {
	for _, wait := range []string{"for a record", "for the turn"} {
		t.Run(wait, func(t *testing.T) {
			name := newQueue(t, 64)
			w, holder := writerOf(t, name, false), readerOf(t, name, true)
			if wait == "for the turn" {
				send(t, w, "")
				is(t, errOf(holder.TryPeek()), nil)
			}
			calls := make([]func() error, 8)
			for i := range calls {
				calls[i] = receiving(patient(t), readerOf(t, name, true))
			}
			results := lineUp(t, calls...)
			if wait == "for the turn" {
				is(t, holder.Commit(), nil)
			}
			for i, result := range results[:4] {
				send(t, w, "")
				is(t, result(), nil)
				awaitSleepers(t, 1, len(calls)-i-2)
			}
			w.Close()
			for _, result := range results[4:] {
				is(t, result(), ErrClosed)
			}
		})
	}
}

func TestAnyoneCanLeaveTheLine(t *testing.T) {
	name := newQueue(t, 64)
	w, closed := writerOf(t, name, false), readerOf(t, name, true)
	front, cancelFront := context.WithCancel(patient(t))
	behind, cancelBehind := context.WithCancel(patient(t))
	results := lineUp(t, receiving(front, readerOf(t, name, true)), receiving(behind, readerOf(t, name, true)),
		receiving(context.Background(), closed), receiving(patient(t), readerOf(t, name, true)))
	cancelBehind()
	is(t, results[1](), context.Canceled)
	testkit.Run(t, func() { closed.Close() })
	is(t, results[2](), ErrClosed)
	cancelFront()
	is(t, results[0](), context.Canceled)
	send(t, w, "")
	is(t, results[3](), nil)
}

func TestShortRecordDoesNotWaitBehindALongOne(t *testing.T) {
	name := newQueue(t, 64)
	long, short, r := writerOf(t, name, true), writerOf(t, name, true), readerOf(t, name, false)
	fill(long)
	sendLong := started(t, func() error { return long.Send(t.Context(), make([]byte, long.MaxRecord())) })
	awaitSleepers(t, 1, 0)
	sendShort := started(t, func() error { return short.Send(t.Context(), nil) })
	awaitSleepers(t, 2, 0)
	expect(t, r, "")
	is(t, sendShort(), nil)
	r.Close()
	is(t, sendLong(), ErrClosed)
}

func TestLateSharedHolderTakesNoTurn(t *testing.T) {
	name := newQueue(t, 64)
	w, r := writerOf(t, name, false), readerOf(t, name, true)
	result := blocked(t, name, readerBellAt, receiving(patient(t), r))
	poke(t, name, readerTurnAt, 1) // the end of any turn would ring it
	w.h.own.bell.Ring()
	testkit.Eventually(t, "the call to sleep again", func() bool { return wordAt(t, name, readerBellAt)&1 != 0 })
	if wordAt(t, name, readerTurnAt) != 1 {
		t.Error("the reader took a turn at an empty queue")
	}
	w.Close()
	is(t, result(), ErrClosed)
}

func TestLinesGoWithTheLastHandle(t *testing.T) {
	name, before := newQueue(t, 64), len(openQueues.lines)
	a, b := readerOf(t, name, true), readerOf(t, name, true)
	a.Close()
	c := readerOf(t, name, true)
	if b.h.line() != c.h.line() {
		t.Error("two readers of one queue have different lines")
	}
	b.Close()
	c.Close()
	if after := len(openQueues.lines); after != before {
		t.Errorf("%d queues had lines, and now %d have", before, after)
	}
}
