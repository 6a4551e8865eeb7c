package shm

import (
	"context"
	"io"

	"github.com/kernsync/kernsync/internal/race"
)

// A Reader is the receiving end of a queue. It comes from [OpenReader] or
// [OpenSharedReader], holds its role until Close, and must not be copied.
//
// One goroutine at a time may receive, peek and commit, on a shared Reader too: open
// one for each. Calls that overlap panic if they notice. Close and MaxRecord may
// overlap anything.
type Reader struct {
	h         handle
	peekedEnd uint32 // the index after the peeked record
}

// OpenReader opens the named queue as its only reader. It returns [ErrBusy] if
// there is another of either kind, [io/fs.ErrNotExist] if there is no such queue,
// and [ErrCorrupt] if the file is not one. It does not wait, for a writer or at all.
func OpenReader(name string) (*Reader, error) { return openReader(name, false) }

// OpenSharedReader is [OpenReader] for one of any number of readers, and gives
// [ErrBusy] only if there is an exclusive one. Each record goes to one of them. They
// take turns, in no fixed order and at two system calls a record, which the writer
// does not pay. A turn lasts from Peek to Commit, and the others wait. The role has
// gone when its last holder has, and how that one went decides what the writer is
// told.
func OpenSharedReader(name string) (*Reader, error) { return openReader(name, true) }

func openReader(name string, shared bool) (*Reader, error) {
	r := new(Reader)
	if err := r.h.open(name, reading, shared); err != nil {
		return nil, err
	}
	return r, nil
}

// Recv moves the first record into dst and returns its length, waiting for one if
// need be. Only the receiving goroutine may call it. If dst is too short it returns
// [io.ErrShortBuffer] and leaves the record queued; after Close it returns
// [ErrClosed]. Only a Recv that has to wait returns ErrClosed or [ErrPeerDied] for a
// writer that has gone, [io/fs.ErrNotExist] for one that can no longer come, or else
// ctx's error. After a Peek it takes the peeked record, in place of Commit, unless the
// Reader has been closed.
func (r *Reader) Recv(ctx context.Context, dst []byte) (int, error) {
	open := r.h.enter()
	defer r.h.leave()
	if err := r.await(ctx, open); err != nil {
		return 0, err
	}
	return r.take(dst)
}

// TryRecv is Recv, but returns [ErrEmpty] and does not wait. A shared Reader also
// returns ErrEmpty while another has the turn.
func (r *Reader) TryRecv(dst []byte) (int, error) {
	open := r.h.enter()
	defer r.h.leave()
	if err := r.poll(open); err != nil {
		return 0, err
	}
	return r.take(dst)
}

// Peek returns the first record in place, and leaves it queued: the next Peek gets
// it again, as does a successor if this reader goes before Commit. The slice is
// valid until Commit, even across Close, and must not be written to. Only the
// receiving goroutine may call Peek. It waits and fails as Recv does.
func (r *Reader) Peek(ctx context.Context) ([]byte, error) {
	open := r.h.enter()
	defer r.h.leave()
	if err := r.await(ctx, open); err != nil {
		return nil, err
	}
	return r.lend()
}

// TryPeek is Peek, but returns [ErrEmpty] as TryRecv does, and does not wait.
func (r *Reader) TryPeek() ([]byte, error) {
	open := r.h.enter()
	defer r.h.leave()
	if err := r.poll(open); err != nil {
		return nil, err
	}
	return r.lend()
}

// Commit removes the peeked record, whose slice must not be used again. Only the
// receiving goroutine may call it, and it panics if no record is peeked. After Close
// it frees the slice, leaves the record for a successor and returns [ErrClosed]. It
// waits only for a Close that is under way.
func (r *Reader) Commit() error {
	if open, err := r.commitIfOpen(); open {
		return err
	}
	if err := r.h.dropPeeked(); err != nil {
		return err
	}
	return ErrClosed
}

// MaxRecord returns the length of the longest record: half the ring, less 8 bytes.
// Anyone may call it, and it does not wait.
func (r *Reader) MaxRecord() int { return r.h.maxRecord() }

// Close gives up the role. What is queued stays for a successor, and a writer that
// runs out of room gets [ErrClosed]. Anyone may call it, at any time and again. A
// call that is waiting returns ErrClosed, and Close waits only for it to return. A
// peeked record stays valid as a private copy, in whole pages that only Commit frees, so
// call that even after Close. Nothing else of the queue is kept.
func (r *Reader) Close() error { return r.h.close() }

func (r *Reader) commitIfOpen() (open bool, err error) {
	open = r.h.enter()
	defer r.h.leave()
	if !open {
		return false, nil
	}
	if r.h.peeked == nil {
		panic("shm: Commit without a peeked record")
	}
	return true, r.consume(r.peekedEnd)
}

func (r *Reader) await(ctx context.Context, open bool) error {
	switch {
	case !open:
		return ErrClosed
	case r.h.claimed(frameHeader):
		return nil
	}
	return r.h.claim(ctx, frameHeader)
}

func (r *Reader) poll(open bool) error {
	switch {
	case !open:
		return ErrClosed
	case r.h.claimed(frameHeader):
		return nil
	}
	return r.h.tryClaim(frameHeader, ErrEmpty)
}

func (r *Reader) first() (record []byte, end uint32, err error) {
	if race.Enabled {
		race.Acquire(&r.h.edges().sent)
	}
	return r.h.front()
}

func (r *Reader) take(dst []byte) (int, error) {
	record, end, err := r.first()
	if err == nil && len(record) > len(dst) {
		err = io.ErrShortBuffer
	}
	if err != nil {
		return 0, r.giveUp(err)
	}
	n := copy(dst, record)
	return n, r.consume(end)
}

func (r *Reader) lend() ([]byte, error) {
	record, end, err := r.first()
	if err != nil {
		return nil, r.giveUp(err)
	}
	r.h.peeked, r.peekedEnd = record, end
	return record, nil
}

// giveUp ends a claim that has come to nothing, for the given reason.
func (r *Reader) giveUp(reason error) error {
	if r.h.peeked == nil {
		if err := r.h.passTurn(); err != nil {
			return err
		}
	}
	return reason
}

func (r *Reader) consume(end uint32) error {
	r.h.peeked = nil
	r.h.advance(end)
	err := r.h.passTurn()
	r.h.own.bell.Ring()
	return err
}
