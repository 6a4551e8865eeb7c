package kfifo

import (
	"fmt"
	"io"

	"github.com/kernsync/kernsync/internal/model"
)

// Records is a ring of byte strings of varying length, for one producer and one
// consumer, on the terms of [Fifo]. Each record is stored as its length, low
// byte first, and then its bytes, with no padding.
//
// The zero Records has size 0 and holds nothing. It must not be copied.
type Records struct {
	header    uint32 // bytes of length before each record
	maxRecord int
	bytes     Fifo[byte]
}

// NewRecords returns an empty ring of size bytes, rounded and limited as by
// [New], in which each record has a header of 1, 2 or 4 bytes. It fails with
// [ErrSize] for any other header, or if the ring could not hold one.
func NewRecords(size, headerBytes int) (*Records, error) {
	if headerBytes != 1 && headerBytes != 2 && headerBytes != 4 {
		return nil, fmt.Errorf("%w: a header of %d bytes is not 1, 2 or 4", ErrSize, headerBytes)
	}
	slots, err := makeSlots[byte](size)
	if err != nil {
		return nil, err
	}
	if len(slots) < headerBytes {
		return nil, fmt.Errorf("%w: %d bytes cannot hold a header of %d", ErrSize, size, headerBytes)
	}
	r := &Records{header: uint32(headerBytes)}
	r.bytes.attach(slots)
	r.maxRecord = int(min(int64(r.Size()-headerBytes), 1<<(8*headerBytes)-1))
	return r, nil
}

// In adds rec, which may be empty, whole or not at all. It fails with
// [ErrTooLarge] if rec is longer than MaxRecord, and with [ErrFull] if it does
// not fit now. Only the producer may call it. It does not wait.
func (r *Records) In(rec []byte) error {
	if len(rec) > r.maxRecord {
		return ErrTooLarge
	}
	f, total := &r.bytes, r.header+uint32(len(rec))
	if total == 0 || f.room(int(total)) < total {
		return ErrFull
	}
	// The header goes byte by byte: a copy is a call, and its stores would fill the store buffer
	// while a miss is outstanding.
	at := own(&f.in)
	for i := range r.header {
		if model.Enabled {
			model.Write(f.slot(at + i))
		}
		*f.slot(at + i) = byte(len(rec) >> (8 * i))
	}
	f.copyIn(at+r.header, rec)
	f.publish(total)
	return nil
}

// Out moves the oldest record to dst and returns its length. It fails with
// [ErrEmpty] if there is none. If dst is too short it returns 0 and
// [io.ErrShortBuffer], and the record stays: PeekLen gives its length. Only the
// consumer may call it. It does not wait.
func (r *Records) Out(dst []byte) (int, error) {
	n, err := r.OutPeek(dst)
	if err == nil {
		r.bytes.consume(r.header + uint32(n))
	}
	return n, err
}

// OutPeek is Out without the removal.
func (r *Records) OutPeek(dst []byte) (int, error) {
	n, ok := r.PeekLen()
	if !ok {
		return 0, ErrEmpty
	}
	if n > len(dst) {
		return 0, io.ErrShortBuffer
	}
	r.bytes.copyOut(own(&r.bytes.out)+r.header, dst[:n])
	return n, nil
}

// PeekLen returns the length of the oldest record, or reports that there is
// none. Only the consumer may call it. It does not wait.
func (r *Records) PeekLen() (int, bool) {
	f := &r.bytes
	if f.filled(1) == 0 { // records are published whole, so one byte implies the rest
		return 0, false
	}
	length, at := 0, own(&f.out)
	for i := range r.header {
		if model.Enabled {
			model.Read(f.slot(at + i))
		}
		length |= int(*f.slot(at + i)) << (8 * i)
	}
	return length, true
}

// Skip discards the oldest record and reports whether there was one. Only the
// consumer may call it. It does not wait.
func (r *Records) Skip() bool {
	n, ok := r.PeekLen()
	if ok {
		r.bytes.consume(r.header + uint32(n))
	}
	return ok
}

// ResetOut discards all records. Only the consumer may call it, and the producer
// may keep running. It does not wait.
func (r *Records) ResetOut() { r.bytes.ResetOut() }

// Reset empties the ring. Neither side may be running.
func (r *Records) Reset() { r.bytes.Reset() }

// Size returns the capacity in bytes, headers included. Anyone may call it.
func (r *Records) Size() int { return r.bytes.Size() }

// MaxRecord returns the length of the longest record that the header can
// describe and an empty ring can hold. Anyone may call it.
func (r *Records) MaxRecord() int { return r.maxRecord }

// Len returns the bytes queued, headers included, on the terms of [Fifo.Len].
func (r *Records) Len() int { return r.bytes.Len() }

// Avail returns the length of the longest record that fits now, on Len's terms.
// When it is 0, even an empty record may not fit.
func (r *Records) Avail() int { return min(max(r.bytes.Avail()-int(r.header), 0), r.maxRecord) }

// IsEmpty reports whether no record is queued, on Len's terms.
func (r *Records) IsEmpty() bool { return r.bytes.IsEmpty() }
