package shm

import (
	"context"
	"math/rand/v2"
	"path/filepath"
	"testing"
	"time"

	"github.com/kernsync/kernsync/internal/testing/testkit"
)

const killsPerKind = 60

func newLedger(t *testing.T) (*ledger, string) {
	path := filepath.Join(t.TempDir(), "ledger")
	l, unmap, err := mapLedger(path)
	is(t, err, nil)
	t.Cleanup(unmap)
	return l, path
}

// killDuring repeats step until it fails, and kills c at some moment meanwhile.
func killDuring(t *testing.T, c *child, step func(context.Context) error) {
	t.Helper()
	ctx, cancel := context.WithCancel(patient(t))
	defer cancel()
	var killErr, err error
	killer := testkit.Go(func() {
		time.Sleep(rand.N(2 * time.Millisecond))
		killErr = c.kill()
		cancel() // spares the wait for the timeout
	})
	for err == nil {
		err = step(ctx)
	}
	testkit.Wait(t, killer)
	is(t, killErr, nil)
	if err != ErrPeerDied {
		is(t, err, context.Canceled)
	}
}

func TestKilledWritersLoseAndTearNothing(t *testing.T) {
	bothKinds(t, func(t *testing.T, shared bool) {
		name, dst := newQueue(t, 1<<16), make([]byte, longestNumbered)
		l, path := newLedger(t)
		r := readerOf(t, name, false)
		var received uint64
		receive := func(ctx context.Context) error {
			length, err := r.Recv(ctx, dst)
			if err == nil {
				if n, err := numberOf(dst[:length]); err != nil || n != received {
					t.Fatalf("got record %d (%v), want %d", n, err, received)
				}
				received++
			}
			return err
		}
		for kills := 0; kills < testkit.Scale(killsPerKind) || received == 0; kills++ {
			killDuring(t, startChild(t, "send", name, shared, path), receive)
			for receive(done()) == nil {
			}
			if sent, begun := l.finished.ReadOnce(), l.begun.ReadOnce(); received < sent || received > begun {
				t.Fatalf("received %d records, of %d sent and %d begun", received, sent, begun)
			}
			l.finished.WriteOnce(received)
		}
	})
}

func TestKilledReadersLoseAndRepeatNothingCommitted(t *testing.T) {
	bothKinds(t, func(t *testing.T, shared bool) {
		name := newQueue(t, 1<<16)
		l, path := newLedger(t)
		w := writerOf(t, name, false)
		var sent uint64
		var buf []byte
		for kills := 0; kills < testkit.Scale(killsPerKind) || l.finished.ReadOnce() == 0; kills++ {
			killDuring(t, startChild(t, "receive", name, shared, path), func(ctx context.Context) error {
				buf = numbered(buf, sent)
				err := w.Send(ctx, buf)
				if err == nil {
					sent++
				}
				return err
			})
		}
		w.Close()
		r := readerOf(t, name, false)
		record, err := r.TryPeek()
		for ; err == nil; record, err = r.TryPeek() {
			is(t, l.commit(r, record), nil)
		}
		is(t, err, ErrClosed)
		if committed := l.finished.ReadOnce(); committed != sent {
			t.Errorf("%d records were sent, and %d committed", sent, committed)
		}
	})
}

// done returns a context with which no call waits.
func done() context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	return ctx
}

func TestDeathIsNoticedWithinASecond(t *testing.T) {
	if worst := probeInterval + sleepTimeout; worst > time.Second/2 {
		t.Errorf("a death can go unnoticed for %v, which leaves a busy machine no margin", worst)
	}
	t.Run("by a waiting reader", func(t *testing.T) {
		name := newQueue(t, 64)
		c, r := startChild(t, "send-one", name, false), readerOf(t, name, false)
		is(t, errOf(OpenWriter(name)), ErrBusy)
		expect(t, r, "last words")
		result := blocked(t, name, readerBellAt, func() error { return errOf(r.Peek(patient(t))) })
		is(t, c.kill(), nil)
		is(t, result(), ErrPeerDied)
		send(t, writerOf(t, name, false), "successor")
		expect(t, r, "successor")
		is(t, errOf(r.TryPeek()), ErrEmpty)
	})
	t.Run("by a polling writer", func(t *testing.T) {
		name := newQueue(t, 64)
		w := writerOf(t, name, false)
		send(t, w, "peeked")
		c := startChild(t, "peek-one", name, false)
		fill(w)
		is(t, c.kill(), nil)
		testkit.Eventually(t, "ErrPeerDied", func() bool { return w.TrySend(nil) == ErrPeerDied })
		is(t, w.Send(patient(t), nil), ErrPeerDied)
		expect(t, readerOf(t, name, false), "peeked")
		is(t, w.TrySend(nil), nil)
	})
	t.Run("by a reader waiting for the turn", func(t *testing.T) {
		name := newQueue(t, 64)
		send(t, writerOf(t, name, false), "peeked")
		c, r := startChild(t, "peek-one", name, true), readerOf(t, name, true)
		result := blocked(t, name, readerTurnAt, func() error { return errOf(r.Peek(patient(t))) })
		is(t, c.kill(), nil)
		is(t, result(), nil)
		expect(t, r, "peeked")
	})
}

func TestLastSharedHolderDecides(t *testing.T) {
	for _, want := range []error{ErrClosed, ErrPeerDied} {
		name := newQueue(t, 64)
		c, w, r := startChild(t, "send-one", name, true), writerOf(t, name, true), readerOf(t, name, false)
		expect(t, r, "last words")
		first, last := c.kill, w.Close
		if want == ErrPeerDied {
			first, last = last, first
		}
		is(t, first(), nil)
		is(t, errOf(r.TryPeek()), ErrEmpty)
		is(t, last(), nil)
		is(t, errOf(r.Peek(patient(t))), want)
	}
}
