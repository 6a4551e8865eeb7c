package shm

import (
	"context"

	"github.com/kernsync/kernsync/internal/prefetch"
	"github.com/kernsync/kernsync/internal/race"
)

// A Writer is the sending end of a queue. It comes from [OpenWriter] or
// [OpenSharedWriter], holds its role until Close, and must not be copied.
//
// One goroutine at a time may send, on a shared Writer too: open one for each.
// Calls that overlap panic if they notice. Close and MaxRecord may overlap anything.
type Writer struct {
	h     handle
	ahead prefetch.Window
}

// OpenWriter opens the named queue as its only writer. It returns [ErrBusy] if
// there is another of either kind, [io/fs.ErrNotExist] if there is no such queue,
// and [ErrCorrupt] if the file is not one. It does not wait, for a reader or at all.
func OpenWriter(name string) (*Writer, error) { return openWriter(name, false) }

// OpenSharedWriter is [OpenWriter] for one of any number of writers, and gives
// [ErrBusy] only if there is an exclusive one. They take turns, in no fixed order
// and at two system calls a record, which the reader does not pay. A long record
// can wait for as long as short ones take the room. The role has gone when its last
// holder has, and how that one went decides what the reader is told.
func OpenSharedWriter(name string) (*Writer, error) { return openWriter(name, true) }

func openWriter(name string, shared bool) (*Writer, error) {
	w := new(Writer)
	if err := w.h.open(name, writing, shared); err != nil {
		return nil, err
	}
	return w, nil
}

// Send adds a copy of record, which may be empty, and waits for room if need be.
// Only the sending goroutine may call it. It returns [ErrTooLarge] for a record
// longer than MaxRecord, and [ErrClosed] after Close. Only a Send that has to wait
// returns ctx's error, or ErrClosed or [ErrPeerDied] for a reader that has gone.
// With any of these, nothing was sent.
func (w *Writer) Send(ctx context.Context, record []byte) error {
	open := w.h.enter()
	defer w.h.leave()
	frame, err := w.admit(open, record)
	if err == nil && !w.h.claimed(frame) {
		err = w.h.claim(ctx, frame)
	}
	if err != nil {
		return err
	}
	return w.publish(record)
}

// TrySend is Send, but returns [ErrFull] and does not wait for room. A shared
// Writer waits up to 100 ms for its turn, and then also returns ErrFull.
func (w *Writer) TrySend(record []byte) error {
	open := w.h.enter()
	defer w.h.leave()
	frame, err := w.admit(open, record)
	if err == nil && !w.h.claimed(frame) {
		err = w.h.tryClaim(frame, ErrFull)
	}
	if err != nil {
		return err
	}
	return w.publish(record)
}

// MaxRecord returns the length of the longest record: half the ring, less 8 bytes.
// Anyone may call it, and it does not wait.
func (w *Writer) MaxRecord() int { return w.h.maxRecord() }

// Close gives up the role. The reader gets what was sent, and then [ErrClosed].
// Anyone may call it, at any time and again. A Send that is waiting returns
// ErrClosed, and Close waits only for that call to return.
func (w *Writer) Close() error { return w.h.close() }

func (w *Writer) admit(open bool, record []byte) (frame uint32, err error) {
	switch {
	case !open:
		return 0, ErrClosed
	case len(record) > w.MaxRecord():
		return 0, ErrTooLarge
	}
	return frameBytes(uint32(len(record))), nil
}

func (w *Writer) publish(record []byte) error {
	h := &w.h
	if race.Enabled {
		race.Release(&h.edges().sent)
	}
	h.put(record)
	err := h.finish()
	if w.ahead.Due(h.at) {
		prefetch.Advance(&w.ahead, h.data, h.at, h.limit)
	}
	return err
}
