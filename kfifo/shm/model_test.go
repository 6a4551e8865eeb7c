//go:build kernsync_model

package shm

import (
	"context"
	"slices"
	"testing"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/model"
)

// A modelQueue is a segment and the kernel's table of its locks.
type modelQueue struct {
	header *header
	data   []byte
	locks  []modelLock
}

type modelLock struct {
	lock
	owner  *modelFile
	shared bool
}

type modelFile struct {
	q        *modelQueue
	unmapped bool
}

func newModelQueue() *modelQueue {
	h := &header{identity: identityOf(minCapacity)}
	for r := range h.sides {
		h.sides[r].index.WriteOnce(1<<32 - 40) // one frame of 24 before a skip mark and the wrap
	}
	return &modelQueue{header: h, data: make([]byte, minCapacity)}
}

// enterKernel orders a system call after all earlier ones, as the kernel's lock on
// the table does.
func (f *modelFile) enterKernel() {
	model.Await(func() bool { return true })
	model.Observe(f.q)
	model.Publish(f.q)
}

func (f *modelFile) conflicts(l lock, shared bool) bool {
	return slices.ContainsFunc(f.q.locks, func(held modelLock) bool {
		return held.lock == l && held.owner != f && !(held.shared && shared)
	})
}

func (f *modelFile) tryLock(l lock, shared bool) (bool, error) {
	f.enterKernel()
	if f.conflicts(l, shared) {
		return false, nil
	}
	f.q.locks = append(f.q.locks, modelLock{l, f, shared})
	return true, nil
}

func (f *modelFile) unlock(l lock) error {
	f.enterKernel()
	f.q.locks = slices.DeleteFunc(f.q.locks, func(held modelLock) bool { return held.owner == f && held.lock == l })
	return nil
}

func (f *modelFile) heldByOthers(l lock) (bool, error) {
	f.enterKernel()
	return f.conflicts(l, false), nil
}

func (f *modelFile) detach([]byte) error { return nil }
func (f *modelFile) close() error        { return nil }

func (f *modelFile) unmapRing() error {
	model.Assert(!f.unmapped, "unmapped twice")
	f.unmapped = true
	return nil
}

func fileOf(h *handle) *modelFile { return h.segment.file.(*modelFile) }

// crash drops a handle's locks, as the kernel does at a death.
func crash(h *handle) {
	f := fileOf(h)
	f.enterKernel()
	f.q.locks = slices.DeleteFunc(f.q.locks, func(held modelLock) bool { return held.owner == f })
}

func (q *modelQueue) attach(h *handle, r role, shared bool) error {
	return h.attach(segment{file: &modelFile{q: q}, header: q.header, data: q.data}, r, shared)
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
	model.Check(t, model.Bounds{}, func() {
		q := newModelQueue()
		w, r := q.writer(false), q.reader(false)
		model.Parallel(func() { sendEach(w, 1, 2, 3) }, func() { expectEach(r, 1, 2, 3) })
	})
}

func TestModelReaderDrainsBeforeErrClosed(t *testing.T) {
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
			q.writer(false) // the role is free by now
		})
	})
}

func TestModelReaderDrainsBeforeErrPeerDied(t *testing.T) {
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
