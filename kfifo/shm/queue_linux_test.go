package shm

import (
	"bytes"
	"context"
	"errors"
	"io"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/kernsync/kernsync/internal/testing/testkit"
)

func TestAgainstASlice(t *testing.T) {
	name := newName(t)
	rapid.Check(t, func(t *rapid.T) {
		size := 64 << rapid.IntRange(0, 2).Draw(t, "size")
		is(t, Create(name, size), nil)
		defer Remove(name)
		w, err := openWriter(name, rapid.Bool().Draw(t, "shared writer"))
		is(t, err, nil)
		defer w.Close()
		r, err := openReader(name, rapid.Bool().Draw(t, "shared reader"))
		is(t, err, nil)
		defer func() { r.Close() }()

		var queued [][]byte
		peek := func(t *rapid.T) bool {
			got, err := r.TryPeek()
			if len(queued) == 0 {
				is(t, err, ErrEmpty)
			} else if err != nil || !bytes.Equal(got, queued[0]) || cap(got) != len(got) {
				t.Fatalf("TryPeek = %x (capacity %d), %v; want %x", got, cap(got), err, queued[0])
			}
			return err == nil
		}
		t.Repeat(map[string]func(*rapid.T){
			"send": func(t *rapid.T) {
				record := bytes.Repeat([]byte{rapid.Byte().Draw(t, "byte")}, rapid.IntRange(0, w.MaxRecord()+1).Draw(t, "length"))
				switch err := w.TrySend(record); {
				case len(record) > w.MaxRecord():
					is(t, err, ErrTooLarge)
				case err == nil:
					queued = append(queued, record)
				case len(queued) == 0:
					t.Fatalf("an empty queue refused %d bytes: %v", len(record), err)
				default:
					is(t, err, ErrFull)
				}
			},
			"receive": func(t *rapid.T) {
				dst := make([]byte, r.MaxRecord()-rapid.IntRange(0, r.MaxRecord()).Draw(t, "shortfall"))
				switch n, err := r.TryRecv(dst); {
				case len(queued) == 0:
					is(t, err, ErrEmpty)
				case len(dst) < len(queued[0]):
					is(t, err, io.ErrShortBuffer)
				case err != nil || !bytes.Equal(dst[:n], queued[0]):
					t.Fatalf("TryRecv = %x, %v; want %x", dst[:n], err, queued[0])
				default:
					queued = queued[1:]
				}
			},
			"peek twice and commit": func(t *rapid.T) {
				if peek(t); peek(t) {
					is(t, r.Commit(), nil)
					queued = queued[1:]
				}
			},
			"peek and reopen": func(t *rapid.T) {
				peek(t)
				is(t, r.Close(), nil)
				is(t, r.Commit(), ErrClosed)
				r, err = openReader(name, rapid.Bool().Draw(t, "shared reader"))
				is(t, err, nil)
			},
		})
	})
}

func TestRolesExclude(t *testing.T) {
	for _, tc := range []struct {
		first, second bool // shared
		want          error
	}{{false, false, ErrBusy}, {false, true, ErrBusy}, {true, false, ErrBusy}, {true, true, nil}} {
		name := newQueue(t, 64)
		writerOf(t, name, tc.first)
		readerOf(t, name, tc.first)
		w, writerErr := openWriter(name, tc.second)
		r, readerErr := openReader(name, tc.second)
		is(t, writerErr, tc.want)
		is(t, readerErr, tc.want)
		if tc.want == nil {
			w.Close()
			r.Close()
		}
	}
}

func TestProbingNeverMakesASuccessorBusy(t *testing.T) {
	name := newQueue(t, 64)
	r := readerOf(t, name, false)
	var done atomic.Bool
	testkit.Run(t, func() {
		for !done.Load() {
			if _, err := r.TryPeek(); err != ErrEmpty && err != ErrClosed {
				t.Errorf("TryPeek: %v", err)
				return
			}
		}
	}, func() {
		defer done.Store(true)
		for range testkit.Scale(1000) {
			w, err := OpenWriter(name)
			if err != nil {
				t.Error(err)
				return
			}
			w.Close()
		}
	})
}

func TestReaderOutlivesWriters(t *testing.T) {
	bothKinds(t, func(t *testing.T, shared bool) {
		name := newQueue(t, 64)
		r := readerOf(t, name, shared)
		is(t, errOf(r.TryPeek()), ErrEmpty)
		peek := blocked(t, name, readerBellAt, func() error { return errOf(r.Peek(patient(t))) })
		w := writerOf(t, name, shared)
		send(t, w, "a", "b")
		is(t, w.Close(), nil)
		is(t, peek(), nil)
		expect(t, r, "a", "b")
		is(t, errOf(r.Peek(patient(t))), ErrClosed)
		is(t, errOf(r.TryRecv(nil)), ErrClosed)

		w = writerOf(t, name, shared)
		recv := blocked(t, name, readerBellAt, func() error { return errOf(r.Recv(patient(t), nil)) })
		w.Close()
		is(t, recv(), ErrClosed)
	})
}

func TestWriterOutlivesReaders(t *testing.T) {
	bothKinds(t, func(t *testing.T, shared bool) {
		name := newQueue(t, 64)
		w := writerOf(t, name, shared)
		fill(w)
		sendEmpty := func() error { return w.Send(patient(t), nil) }
		result := blocked(t, name, writerBellAt, sendEmpty)
		r := readerOf(t, name, shared)
		expect(t, r, "")
		is(t, result(), nil)

		result = blocked(t, name, writerBellAt, sendEmpty)
		r.Close()
		is(t, result(), ErrClosed)
		is(t, w.TrySend(nil), ErrClosed)
		r = readerOf(t, name, shared)
		is(t, w.TrySend(nil), ErrFull)
		expect(t, r, "")
		r.Close()
		is(t, sendEmpty(), nil) // it does not have to wait
	})
}

// eachWait runs a test against each way in which a call can be made to sleep.
func eachWait(t *testing.T, test func(t *testing.T, name string, bell int64, call func(context.Context) error, handle io.Closer)) {
	bothKinds(t, func(t *testing.T, shared bool) {
		t.Run("for a record", func(t *testing.T) {
			name := newQueue(t, 64)
			r := readerOf(t, name, shared)
			test(t, name, readerBellAt, func(ctx context.Context) error { return errOf(r.Recv(ctx, nil)) }, r)
		})
		t.Run("for room", func(t *testing.T) {
			name := newQueue(t, 64)
			w := writerOf(t, name, shared)
			fill(w)
			test(t, name, writerBellAt, func(ctx context.Context) error { return w.Send(ctx, nil) }, w)
		})
	})
	t.Run("for the turn", func(t *testing.T) {
		name := newQueue(t, 64)
		send(t, writerOf(t, name, false), "")
		is(t, errOf(readerOf(t, name, true).TryPeek()), nil)
		r := readerOf(t, name, true)
		is(t, errOf(r.TryPeek()), ErrEmpty)
		test(t, name, readerTurnAt, func(ctx context.Context) error { return errOf(r.Peek(ctx)) }, r)
	})
}

// The timeout would end these waits too, so the tests look for the ring.
func awaitRing(t *testing.T, name string, bell int64) {
	t.Helper()
	testkit.Eventually(t, "the bell to ring", func() bool { return wordAt(t, name, bell) > 1 })
}

func TestContextEndsAWait(t *testing.T) {
	eachWait(t, func(t *testing.T, name string, bell int64, call func(context.Context) error, _ io.Closer) {
		for range 2 {
			ctx, cancel := context.WithCancel(t.Context())
			result := blocked(t, name, bell, func() error { return call(ctx) })
			cancel()
			is(t, result(), context.Canceled)
			awaitRing(t, name, bell)
		}
		ctx, cancel := context.WithTimeout(t.Context(), time.Millisecond)
		defer cancel()
		is(t, call(ctx), context.DeadlineExceeded)
	})
}

func TestCloseEndsAWait(t *testing.T) {
	eachWait(t, func(t *testing.T, name string, bell int64, call func(context.Context) error, handle io.Closer) {
		result := blocked(t, name, bell, func() error { return call(patient(t)) })
		testkit.Run(t, testkit.Copies(2, func() {
			if err := handle.Close(); err != nil {
				t.Error(err)
			}
		})...)
		is(t, result(), ErrClosed)
		is(t, call(t.Context()), ErrClosed)
	})
}

func TestCloseDuringTraffic(t *testing.T) {
	bothKinds(t, func(t *testing.T, shared bool) {
		for round := range testkit.Scale(64) {
			name := newQueue(t, 4096)
			w, r := writerOf(t, name, shared), readerOf(t, name, shared)
			ctx, underWay := patient(t), make(chan struct{})
			var sendErr, peekErr error
			testkit.Run(t, func() {
				var buf []byte
				for n := uint64(0); sendErr == nil; n++ {
					buf = numbered(buf, n)
					sendErr = w.Send(ctx, buf)
				}
			}, func() {
				for n := 0; peekErr == nil; n++ {
					if n == round%16 {
						close(underWay)
					}
					var record []byte
					if record, peekErr = r.Peek(ctx); peekErr == nil {
						if _, peekErr = numberOf(record); peekErr == nil {
							peekErr = r.Commit()
						}
					}
				}
			}, func() {
				<-underWay
				[]io.Closer{w, r}[round%2].Close()
			})
			is(t, sendErr, ErrClosed)
			is(t, peekErr, ErrClosed)
			is(t, errors.Join(w.Close(), r.Close(), Remove(name)), nil)
		}
	})
}

func TestPeekedRecordOutlivesCloseAndItsSlot(t *testing.T) {
	bothKinds(t, func(t *testing.T, shared bool) {
		name := newQueue(t, 1<<15)
		w, r := writerOf(t, name, false), readerOf(t, name, shared)
		first, later := strings.Repeat("a", w.MaxRecord()), strings.Repeat("b", w.MaxRecord())
		send(t, w, first)
		peeked, err := r.TryPeek()
		is(t, err, nil)
		is(t, r.Close(), nil)

		successor := readerOf(t, name, shared)
		expect(t, successor, first)
		send(t, w, later, later)
		if string(peeked) != first {
			t.Error("the peeked record changed")
		}
		is(t, r.Commit(), ErrClosed)
		expect(t, successor, later, later)
	})
}

func TestSharedHoldersPassEachRecordOnce(t *testing.T) {
	const holders = 3
	each := uint64(testkit.Scale(3000))
	name, ctx := newQueue(t, 4096), patient(t)
	deliveries := make([]atomic.Int32, holders*each)
	var tasks []func()
	for id := range uint64(holders) {
		w, r := writerOf(t, name, true), readerOf(t, name, true)
		tasks = append(tasks, func() {
			defer w.Close()
			for n := range each {
				if err := w.Send(ctx, numbered(nil, id*each+n)); err != nil {
					t.Error(err)
					return
				}
			}
		}, func() {
			var next [holders]uint64
			for dst := make([]byte, longestNumbered); ; {
				length, err := r.Recv(ctx, dst)
				if err == ErrClosed {
					return
				}
				n, torn := numberOf(dst[:length])
				if err != nil || torn != nil || n < next[n/each] {
					t.Errorf("record %d after %v: %v, %v", n, next, err, torn)
					return
				}
				next[n/each] = n + 1
				deliveries[n].Add(1)
			}
		})
	}
	testkit.Run(t, tasks...)
	for n := range deliveries {
		if times := deliveries[n].Load(); times != 1 {
			t.Fatalf("record %d was delivered %d times", n, times)
		}
	}
}

func TestShortBufferEndsTheTurnUnlessPeeking(t *testing.T) {
	name := newQueue(t, 64)
	send(t, writerOf(t, name, false), "record")
	a, b := readerOf(t, name, true), readerOf(t, name, true)
	is(t, errOf(a.TryRecv(nil)), io.ErrShortBuffer)
	is(t, errOf(b.TryPeek()), nil)
	is(t, errOf(b.TryRecv(nil)), io.ErrShortBuffer)
	is(t, errOf(a.TryPeek()), ErrEmpty)
}

func TestTrySendGivesUpOnAStoppedHolder(t *testing.T) {
	name := newQueue(t, 64)
	stopped, w := writerOf(t, name, true), writerOf(t, name, true)
	is(t, stopped.h.tryTurn(), nil)
	var err error
	testkit.Run(t, func() { err = w.TrySend(nil) })
	is(t, err, ErrFull)
	if wordAt(t, name, writerTurnAt)&1 == 0 {
		t.Error("TrySend did not wait for its turn")
	}
	is(t, stopped.h.passTurn(), nil)
	is(t, w.TrySend(nil), nil)
}

// takeLease sends a burst. It hides the gaps, so that a slow machine gets there too.
func takeLease(t *testing.T, w *Writer) {
	for range burstTurns {
		w.h.lease.lastTime = time.Now().Add(time.Hour)
		send(t, w, "")
	}
	if w.h.lease.timer == nil {
		t.Fatal("a burst earned no lease")
	}
}

func TestLeaseEnds(t *testing.T) {
	for how, end := range map[string]func(t *testing.T, w *Writer){
		"when the burst does": func(*testing.T, *Writer) {},
		"at Close":            func(_ *testing.T, w *Writer) { w.h.lease.timer.Stop(); w.Close() },
		"after its records": func(t *testing.T, w *Writer) {
			w.h.lease.timer.Stop()
			for held := true; held; {
				w.h.lease.mu.Lock()
				held = w.h.hasTurn
				w.h.lease.mu.Unlock()
				w.h.lease.lastTime = time.Time{}
				if w.TrySend(nil) != nil {
					t.Fatal("the lease lasted until the ring was full")
				}
			}
		},
	} {
		t.Run(how, func(t *testing.T) {
			name := newQueue(t, 2*leaseRecords*frameHeader)
			w, other := writerOf(t, name, true), writerOf(t, name, true)
			takeLease(t, w)
			end(t, w)
			is(t, other.Send(patient(t), nil), nil)
		})
	}
}

func TestAlternatingWritersEarnNoLease(t *testing.T) {
	name := newQueue(t, 4096)
	writers := []*Writer{writerOf(t, name, true), writerOf(t, name, true)}
	for i := range 4 * burstTurns {
		w := writers[i%2]
		w.h.lease.lastTime = time.Now().Add(time.Hour)
		if send(t, w, ""); w.h.lease.timer != nil {
			t.Fatalf("record %d earned a lease", i)
		}
	}
}

func TestMisusePanics(t *testing.T) {
	name := newQueue(t, 64)
	r := readerOf(t, name, false)
	testkit.Panics(t, "shm: Commit without a peeked record", func() { r.Commit() })
	testkit.Panics(t, "shm: handle was not made by an Open function", func() { new(Writer).TrySend(nil) })
	testkit.Panics(t, "shm: handle was not made by an Open function", func() { new(Reader).Close() })
	result := blocked(t, name, readerBellAt, func() error { return errOf(r.Peek(patient(t))) })
	testkit.Panics(t, "shm: concurrent calls on one handle", func() { r.TryPeek() })
	r.Close()
	is(t, result(), ErrClosed)
}

func TestNoAllocation(t *testing.T) {
	bothKinds(t, func(t *testing.T, shared bool) {
		name, ctx, buf := newQueue(t, 4096), patient(t), make([]byte, 136)
		w, r := writerOf(t, name, shared), readerOf(t, name, shared)
		testkit.NoAllocs(t, func() {
			w.Send(ctx, buf)
			w.TrySend(buf)
			r.Recv(ctx, buf)
			r.Peek(ctx)
			r.Commit()
			r.TryRecv(buf)
		})
	})
	t.Run("sleeping", func(t *testing.T) {
		there, back, ctx := newQueue(t, 64), newQueue(t, 64), patient(t)
		w, r := writerOf(t, there, false), readerOf(t, back, false)
		echoIn, echoOut := readerOf(t, there, false), writerOf(t, back, false)
		echo := testkit.Go(func() {
			for errOf(echoIn.Recv(ctx, nil)) == nil && echoOut.Send(ctx, nil) == nil {
			}
		})
		defer testkit.Wait(t, echo)
		defer w.Close()
		testkit.NoAllocs(t, func() {
			w.Send(ctx, nil)
			r.Recv(ctx, nil)
		})
	})
}

func TestWaitingIsIdle(t *testing.T) {
	name := newQueue(t, 64)
	w, r := writerOf(t, name, false), readerOf(t, name, false)
	result := blocked(t, name, readerBellAt, func() error { return errOf(r.Peek(patient(t))) })
	testkit.Idle(t)
	w.Close()
	is(t, result(), ErrClosed)
}
