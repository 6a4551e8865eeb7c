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
// [ErrBusy] only if there is an exclusive one. The role has gone when its last holder
// has, and how that one went decides what the reader is told.
//
// The writers take turns, in no fixed order and at two system calls a turn, which
// the reader does not pay. One that sends in a burst keeps its turn for up to 256
// records or about a millisecond. One that is stopped or starved of CPU during its
// turn holds up the others, and a long record can wait for as long as short ones
// take the room.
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
// returns ErrClosed or [ErrPeerDied] for a reader that has gone, [io/fs.ErrNotExist] for
// one that can no longer come, or else ctx's error. With any of these, nothing was sent.
func (w *Writer) Send(ctx context.Context, record []byte) error { return w.send(ctx, record, true) }

// TrySend is Send, but returns [ErrFull] and does not wait for room. A shared
// Writer waits up to 100 ms for its turn, and then also returns ErrFull.
func (w *Writer) TrySend(record []byte) error { return w.send(context.Background(), record, false) }

// MaxRecord returns the length of the longest record: half the ring, less 8 bytes.
// Anyone may call it, and it does not wait.
func (w *Writer) MaxRecord() int { return w.h.maxRecord() }

// Close gives up the role. The reader gets what was sent, and then [ErrClosed].
// Anyone may call it, at any time and again. A Send that is waiting returns
// ErrClosed, and Close waits only for that call to return.
func (w *Writer) Close() error { return w.h.close() }

func (w *Writer) send(ctx context.Context, record []byte, mayWait bool) (err error) {
	h := &w.h
	open := h.enter()
	defer h.leave()
	switch {
	case !open:
		return ErrClosed
	case len(record) > h.maxRecord():
		return ErrTooLarge
	case h.shared:
		h.lease.mu.Lock()
		defer h.lease.mu.Unlock()
	}
	switch frame := frameBytes(uint32(len(record))); {
	case h.claimed(frame):
	case mayWait:
		err = h.claim(ctx, frame)
	default:
		err = h.tryClaim(frame, ErrFull)
	}
	if err != nil {
		return err
	}
	return w.publish(record)
}

func (w *Writer) publish(record []byte) (err error) {
	h := &w.h
	if race.Enabled {
		race.Release(&h.edges().sent)
	}
	start := h.at
	h.put(record)
	if h.shared && !h.keepsTurn(start) {
		err = h.passTurn()
	}
	h.own.bell.Ring()
	if w.ahead.Due(h.at) {
		prefetch.Advance(&w.ahead, h.data, h.at, h.limit)
	}
	return err
}
