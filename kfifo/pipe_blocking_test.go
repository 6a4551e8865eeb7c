package kfifo

import (
	"errors"
	"io"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/kernsync/kernsync/internal/testing/chantest"
	"github.com/kernsync/kernsync/internal/testing/testkit"
)

var longAgo = time.Unix(1, 0)

// A stuckEnd is the reader of an empty pipe, or the writer of a full one.
type stuckEnd struct {
	calls           []func() error // each waits
	release         func()         // lets calls[0] succeed once
	setDeadline     func(time.Time) error
	close, hangUp   func(error) error // this end, and the other
	callBlockedUser func(unblock <-chan struct{}) error
}

func errorOnly[N int | int64](_ N, err error) error { return err }

func stuckReader(t *testing.T) stuckEnd {
	r, w := openPipe(t, 2)
	return stuckEnd{
		calls: []func() error{
			func() error { return errorOnly(r.Read(make([]byte, 1))) },
			func() error { return errorOnly(r.WriteTo(io.Discard)) },
		},
		release:     func() { io.WriteString(w, "a") },
		setDeadline: r.SetReadDeadline,
		close:       r.CloseWithError,
		hangUp:      w.CloseWithError,
		callBlockedUser: func(unblock <-chan struct{}) error {
			io.WriteString(w, "a")
			return errorOnly(r.WriteTo(writerFunc(func(b []byte) (int, error) { <-unblock; return len(b), nil })))
		},
	}
}

func stuckWriter(t *testing.T) stuckEnd {
	r, w := openPipe(t, 2)
	io.WriteString(w, "ab")
	release := func() { r.Read(make([]byte, 1)) }
	return stuckEnd{
		calls: []func() error{
			func() error { return errorOnly(io.WriteString(w, "c")) },
			func() error { return errorOnly(w.ReadFrom(strings.NewReader("c"))) },
		},
		release:     release,
		setDeadline: w.SetWriteDeadline,
		close:       w.CloseWithError,
		hangUp:      r.CloseWithError,
		callBlockedUser: func(unblock <-chan struct{}) error {
			return errorOnly(w.ReadFrom(readerFunc(func([]byte) (int, error) { <-unblock; return 1, nil })))
		},
	}
}

func eachStuckEnd(t *testing.T, f func(*testing.T, stuckEnd)) {
	for name, stuck := range map[string]func(*testing.T) stuckEnd{"reader": stuckReader, "writer": stuckWriter} {
		t.Run(name, func(t *testing.T) { chantest.InBubble(t, func(t *testing.T) { f(t, stuck(t)) }) })
	}
}

// queueUp blocks every call twice, one behind another.
func (e stuckEnd) queueUp(t *testing.T) (waiters []*chantest.Pending) {
	t.Helper()
	for _, call := range slices.Repeat(e.calls, 2) {
		waiters = append(waiters, chantest.Blocked(t, call))
	}
	return waiters
}

func allReturn(t *testing.T, waiters []*chantest.Pending, want error) {
	t.Helper()
	for _, w := range waiters {
		w.Returns(t, want)
	}
}

func TestPipeServesQueuedCallsInTurn(t *testing.T) {
	eachStuckEnd(t, func(t *testing.T, e stuckEnd) {
		first, second := chantest.Blocked(t, e.calls[0]), chantest.Blocked(t, e.calls[0])
		e.release()
		first.Returns(t, nil)
		second.Waits(t)
		e.release()
		second.Returns(t, nil)
	})
}

func TestPipeCloseReachesItsOwnQueuedCalls(t *testing.T) {
	eachStuckEnd(t, func(t *testing.T, e stuckEnd) {
		waiters := e.queueUp(t)
		e.close(errReason)
		allReturn(t, waiters, io.ErrClosedPipe)
	})
}

func TestPipeCloseReachesTheOtherEndsQueuedCalls(t *testing.T) {
	eachStuckEnd(t, func(t *testing.T, e stuckEnd) {
		waiters := e.queueUp(t)
		e.hangUp(errReason)
		allReturn(t, waiters, errReason)
	})
}

func TestPipeDeadlineMovesWhileCallsWait(t *testing.T) {
	eachStuckEnd(t, func(t *testing.T, e stuckEnd) {
		e.setDeadline(time.Now().Add(time.Second))
		waiters := e.queueUp(t)
		e.setDeadline(time.Time{})
		time.Sleep(time.Minute)
		e.setDeadline(time.Now().Add(time.Second))
		e.setDeadline(time.Now().Add(time.Hour))
		time.Sleep(time.Hour - 1)
		for _, w := range waiters {
			w.Waits(t)
		}
		time.Sleep(time.Nanosecond)
		allReturn(t, waiters, os.ErrDeadlineExceeded)

		e.release()
		var timeout interface{ Timeout() bool }
		if err := e.calls[0](); !errors.As(err, &timeout) || !timeout.Timeout() {
			t.Fatalf("past its deadline a call that need not wait returned %v, want a timeout", err)
		}
		e.setDeadline(time.Time{})
		equal(t, "with the deadline lifted", e.calls[0](), nil)

		waiters = e.queueUp(t)
		e.setDeadline(longAgo)
		allReturn(t, waiters, os.ErrDeadlineExceeded)
	})
}

func TestPipeBlockedSourceOrSinkHoldsUpOnlyItsOwnCall(t *testing.T) {
	eachStuckEnd(t, func(t *testing.T, e stuckEnd) {
		unblock := make(chan struct{}, 1)
		defer close(unblock)
		holder := chantest.Blocked(t, func() error { return e.callBlockedUser(unblock) })

		other := chantest.Blocked(t, e.calls[0])
		e.release()
		other.Returns(t, nil)

		waiters := e.queueUp(t)
		e.setDeadline(longAgo)
		allReturn(t, waiters, os.ErrDeadlineExceeded)

		e.setDeadline(time.Time{})
		waiters = e.queueUp(t)
		e.close(nil)
		allReturn(t, waiters, io.ErrClosedPipe)

		holder.Waits(t)
		unblock <- struct{}{}
		holder.Returns(t, io.ErrClosedPipe)
	})
}

func TestPipeReaderCloseReachesWritesBehindBlockedSource(t *testing.T) {
	chantest.InBubble(t, func(t *testing.T) {
		e, unblock := stuckWriter(t), make(chan struct{})
		defer close(unblock)
		chantest.Blocked(t, func() error { return e.callBlockedUser(unblock) })
		waiters := e.queueUp(t)
		e.hangUp(errReason)
		allReturn(t, waiters, errReason)
	})
}

func TestPipeDropsWhatASourceGivesAfterClose(t *testing.T) {
	r, w := openPipe(t, 8)
	n, err := w.ReadFrom(readerFunc(func(b []byte) (int, error) { w.Close(); return copy(b, "late"), io.EOF }))
	equal(t, "error", err, io.ErrClosedPipe)
	equal(t, "counted and kept", [2]int{int(n), len(must(io.ReadAll(r)))}, [2]int{})
}

func TestPipeWaitersUseNoCPU(t *testing.T) {
	for _, e := range []stuckEnd{stuckReader(t), stuckWriter(t)} {
		e.setDeadline(time.Now().Add(time.Hour))
		for _, call := range e.calls {
			defer testkit.Wait(t, testkit.Go(func() {
				if err := call(); err != io.ErrClosedPipe {
					t.Errorf("a call returned %v, want it to wait for Close", err)
				}
			}))
		}
		defer e.close(nil)
	}
	testkit.Idle(t)
}
