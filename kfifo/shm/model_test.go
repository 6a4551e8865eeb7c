//go:build kernsync_model

package shm

import (
	"context"
	"runtime"
	"slices"
	"testing"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/model"
	"github.com/kernsync/kernsync/internal/park"
	"github.com/kernsync/kernsync/internal/testing/testkit"
	"github.com/kernsync/kernsync/kfifo/shm/internal/sleep"
)

// A modelQueue is a segment and the kernel's table of its locks.
type modelQueue struct {
	header  *header
	data    []byte
	files   int
	kernel  park.Mutex
	locks   map[lock]*modelLock
	removed bool
	lines   [2]sleep.Line
}

// A modelLock has a bit for each file that holds it. A probe reads that outside the
// kernel's mutex, so it is only as fresh as the caller's own orderings make it.
type modelLock struct {
	holders uint32
	shared  bool
	visible arch.Uint32
}

func (l *modelLock) set(holders uint32) {
	if holders != l.holders {
		l.holders = holders
		arch.SmpMb() // a release store would lend its order to the caller's next compare-and-swap
		l.visible.WriteOnce(holders)
	}
}

type modelFile struct {
	q        *modelQueue
	bit      uint32
	unmapped bool
}

func newModelQueue() *modelQueue {
	q := &modelQueue{header: &header{identity: identityOf(minCapacity)}, data: make([]byte, minCapacity), locks: map[lock]*modelLock{}}
	for _, r := range []role{writing, reading} {
		q.header.sides[r].index.WriteOnce(1<<32 - 40) // one frame of 24 before a skip mark and the wrap
		for _, l := range locksOf(r) {
			q.locks[l] = new(modelLock)
		}
	}
	return q
}

func locksOf(r role) []lock { return []lock{r.turnLock(), r.roleLock(), r.presenceLock()} }

func (f *modelFile) tryLock(which lock, shared bool) (bool, error) {
	f.q.kernel.Lock()
	defer f.q.kernel.Unlock()
	l := f.q.locks[which]
	if l.holders&^f.bit != 0 && !(l.shared && shared) {
		return false, nil
	}
	l.shared = shared
	l.set(l.holders | f.bit)
	return true, nil
}

func (f *modelFile) unlock(which lock) error {
	f.q.kernel.Lock()
	defer f.q.kernel.Unlock()
	l := f.q.locks[which]
	l.set(l.holders &^ f.bit)
	return nil
}

func (f *modelFile) heldByOthers(which lock) (bool, error) {
	return f.q.locks[which].visible.LoadAcquire()&^f.bit != 0, nil
}

func (f *modelFile) removed() (bool, error) {
	f.q.kernel.Lock()
	defer f.q.kernel.Unlock()
	return f.q.removed, nil
}

func (f *modelFile) unmapRingExcept([]byte) error { return nil }
func (f *modelFile) close() error                 { return nil }

func (f *modelFile) unmapRing() error {
	model.Assert(!f.unmapped, "unmapped twice")
	f.unmapped = true
	return nil
}

func fileOf(h *handle) *modelFile { return h.segment.file.(*modelFile) }

// crash drops a handle's locks, as the kernel does at a death.
func crash(h *handle) {
	for _, l := range locksOf(h.role) {
		h.segment.unlock(l)
	}
}

func (q *modelQueue) attach(h *handle, r role, shared bool) error {
	q.files++
	return h.attach(segment{file: &modelFile{q: q, bit: 1 << q.files}, header: q.header, data: q.data, lines: &q.lines}, r, shared)
}

func (q *modelQueue) writer(shared bool) *Writer {
	w := new(Writer)
	succeeds(q.attach(&w.h, writing, shared))
	return w
}

func (q *modelQueue) reader(shared bool) *Reader {
	r := new(Reader)
	succeeds(q.attach(&r.h, reading, shared))
	return r
}

// awaitStragglers waits for the alarms and timers of earlier tests, whose accesses
// the checker would take for its own.
func awaitStragglers(t *testing.T) {
	const mainAndTest = 2
	testkit.Eventually(t, "other goroutines to end", func() bool { return runtime.NumGoroutine() <= mainAndTest })
}

func succeeds(err error) { model.Assert(err == nil, "unexpected error: %v", err) }

// Two records of this length fill the ring.
const modelLength = 9

func sendEach(w *Writer, ids ...byte) {
	for _, id := range ids {
		succeeds(w.Send(context.Background(), slices.Repeat([]byte{id}, modelLength)))
	}
}

func receiveID(r *Reader) (byte, error) {
	var dst [modelLength]byte
	n, err := r.Recv(context.Background(), dst[:])
	model.Assert(err != nil || n == modelLength && dst[0] == dst[n-1], "received %v", dst[:n])
	return dst[0], err
}

func expectEach(r *Reader, ids ...byte) {
	for _, want := range ids {
		got, err := receiveID(r)
		model.Assert(got == want && err == nil, "received %d, %v; want %d", got, err, want)
	}
}

// Nothing closes here, since a Close would make up for a lost wake-up.
func TestModelStreamLosesNoRecordAndNoWakeUp(t *testing.T) {
	awaitStragglers(t)
	model.Check(t, model.Bounds{}, func() {
		q := newModelQueue()
		w, r := q.writer(false), q.reader(false)
		model.Parallel(func() { sendEach(w, 1, 2, 3) }, func() { expectEach(r, 1, 2, 3) })
	})
}

func TestModelReaderDrainsBeforeErrClosed(t *testing.T) {
	awaitStragglers(t)
	model.Check(t, model.Bounds{Weak: 2}, func() {
		q := newModelQueue()
		r := q.reader(false)
		model.Parallel(func() {
			w := q.writer(false)
			sendEach(w, 1)
			w.Close()
		}, func() {
			expectEach(r, 1)
			_, err := receiveID(r)
			model.Assert(err == ErrClosed, "after the last record: %v", err)
			taken, _ := r.h.segment.heldByOthers(writing.roleLock())
			model.Assert(!taken, "the role is still taken after ErrClosed")
		})
	})
}

func TestModelReaderDrainsBeforeErrPeerDied(t *testing.T) {
	awaitStragglers(t)
	model.Check(t, model.Bounds{}, func() {
		q := newModelQueue()
		w, r := q.writer(false), q.reader(false)
		model.Parallel(func() {
			w.h.put([]byte{1}) // and no ring
			crash(&w.h)
		}, func() {
			_, err := r.TryPeek()
			model.Assert(err == nil || err == ErrEmpty, "TryPeek: %v", err)
		})
		_, err := r.TryRecv(make([]byte, 1))
		succeeds(err)
		_, err = r.TryPeek()
		model.Assert(err == ErrPeerDied, "after the last record: %v", err)
	})
}

func TestModelLastSharedHolderCloses(t *testing.T) {
	awaitStragglers(t)
	t.Run("two leave", func(t *testing.T) {
		model.Check(t, model.Bounds{}, func() {
			q := newModelQueue()
			a, b, r := q.writer(true), q.writer(true), q.reader(false)
			model.Parallel(func() { a.Close() }, func() { b.Close() }, func() {
				_, err := receiveID(r)
				model.Assert(err == ErrClosed, "Recv: %v", err)
				q.writer(false)
			})
		})
	})
	t.Run("one leaves as one comes", func(t *testing.T) {
		model.Check(t, model.Bounds{}, func() {
			q := newModelQueue()
			a, r := q.writer(true), q.reader(false)
			model.Parallel(func() { a.Close() }, func() { q.writer(true) })
			_, err := r.TryPeek()
			model.Assert(err == ErrEmpty, "with a writer there: %v", err)
		})
	})
}

func TestModelSharedHoldersTakeTurns(t *testing.T) {
	awaitStragglers(t)
	model.Check(t, model.Bounds{Random: 3000}, func() {
		q := newModelQueue()
		var got [2][]byte
		send := func(ids ...byte) func() { return func() { sendEach(q.writer(true), ids...) } }
		receiveTwo := func(got *[]byte) func() {
			return func() {
				for r := q.reader(true); len(*got) < 2; {
					id, err := receiveID(r)
					succeeds(err)
					*got = append(*got, id)
				}
			}
		}
		model.Parallel(send(1, 2), send(3, 4), receiveTwo(&got[0]), receiveTwo(&got[1]))
		all := slices.Sorted(slices.Values(slices.Concat(got[0], got[1])))
		model.Assert(slices.Equal(all, []byte{1, 2, 3, 4}), "received %v", got)
	})
}

func TestModelCloseDuringACall(t *testing.T) {
	awaitStragglers(t)
	t.Run("blocked", func(t *testing.T) {
		model.Check(t, model.Bounds{}, func() {
			r := newModelQueue().reader(false)
			var reason model.Plain[int]
			model.Parallel(func() {
				_, err := receiveID(r)
				model.Assert(err == ErrClosed && reason.Get() == 1, "Recv: %v", err)
			}, func() {
				reason.Set(1)
				r.Close()
			})
		})
	})
	t.Run("running", func(t *testing.T) {
		model.Check(t, model.Bounds{Weak: 2}, func() {
			q := newModelQueue()
			w, r := q.writer(false), q.reader(false)
			var sendErr error
			model.Parallel(func() { sendErr = w.TrySend(nil) }, func() { w.Close() })
			_, err := r.TryPeek()
			model.Assert(err == sendErr, "TrySend: %v, but TryPeek: %v", sendErr, err)
		})
	})
	t.Run("peeking", func(t *testing.T) {
		model.Check(t, model.Bounds{}, func() {
			q := newModelQueue()
			r := q.reader(false)
			sendEach(q.writer(false), 1)
			model.Parallel(func() {
				if _, err := r.TryPeek(); err == nil {
					arch.SmpMb() // lets Close run
					model.Assert(!fileOf(&r.h).unmapped, "a peeked record was unmapped")
					r.Commit()
				}
			}, func() { r.Close() })
			model.Assert(fileOf(&r.h).unmapped, "the ring is still mapped")
		})
	})
}

func TestModelHandover(t *testing.T) {
	awaitStragglers(t)
	t.Run("a clean one is no death", func(t *testing.T) {
		model.Check(t, model.Bounds{Random: 5000}, func() {
			q := newModelQueue()
			w, r := q.writer(true), q.reader(false)
			model.Parallel(func() { w.Close() }, func() { q.writer(true) }, func() {
				_, err := r.TryPeek()
				model.Assert(err == ErrEmpty || err == ErrClosed, "TryPeek: %v", err)
			})
		})
	})
	t.Run("a successor is not marked closed", func(t *testing.T) {
		model.Check(t, model.Bounds{}, func() {
			q := newModelQueue()
			w, r := q.writer(true), q.reader(false)
			model.Parallel(func() { w.Close() }, func() {
				for q.locks[writing.roleLock()].visible.LoadAcquire() != 0 {
					model.Yield()
				}
				q.writer(false)
			})
			_, err := r.TryPeek()
			model.Assert(err == ErrEmpty, "with a writer there: %v", err)
		})
	})
	t.Run("a successor's death is no close", func(t *testing.T) {
		model.Check(t, model.Bounds{}, func() {
			q := newModelQueue()
			w, r := q.writer(false), q.reader(false)
			model.Parallel(func() { w.Close() }, func() {
				for q.locks[writing.roleLock()].visible.LoadAcquire() != 0 {
					model.Yield()
				}
				crash(&q.writer(false).h)
			})
			_, err := r.TryPeek()
			model.Assert(err == ErrPeerDied, "TryPeek: %v", err)
		})
	})
}

// Nothing closes or times out here, so each reader must be woken by the one before it.
func TestModelLineLosesNoWakeUp(t *testing.T) {
	awaitStragglers(t)
	receiveOne := func(r *Reader) func() {
		return func() {
			_, err := receiveID(r)
			succeeds(err)
		}
	}
	t.Run("records", func(t *testing.T) {
		model.Check(t, model.Bounds{Random: 2000}, func() {
			q := newModelQueue()
			w := q.writer(false)
			model.Parallel(receiveOne(q.reader(true)), receiveOne(q.reader(true)), receiveOne(q.reader(true)), func() { sendEach(w, 1, 2, 3) })
		})
	})
	t.Run("one is closed", func(t *testing.T) {
		model.Check(t, model.Bounds{Random: 2000}, func() {
			q := newModelQueue()
			w, closed := q.writer(false), q.reader(true)
			model.Parallel(receiveOne(q.reader(true)), func() {
				_, err := receiveID(closed)
				model.Assert(err == ErrClosed, "Recv: %v", err)
			}, func() {
				closed.Close()
				sendEach(w, 1)
			})
		})
	})
}

func TestModelRemovalIsFinal(t *testing.T) {
	awaitStragglers(t)
	model.Check(t, model.Bounds{}, func() {
		q := newModelQueue()
		r, w := q.reader(false), new(Writer)
		var openErr, peekErr error
		model.Parallel(func() {
			if openErr = q.attach(&w.h, writing, false); openErr == nil {
				w.Close()
			}
		}, func() {
			q.kernel.Lock()
			q.removed = true
			q.kernel.Unlock()
			_, peekErr = r.TryPeek()
		})
		model.Assert(peekErr != errRemoved || openErr != nil, "a writer opened, though the reader was told that none could")
	})
}
