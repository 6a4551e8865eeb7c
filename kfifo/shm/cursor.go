package shm

import (
	"encoding/binary"

	"github.com/kernsync/kernsync/internal/model"
)

// A cursor is one side's view of the ring. It works from private copies of the
// indices, which spares cache misses and means that what was checked stays true.
type cursor struct {
	data      []byte
	own, peer *side
	lead      uint32 // how far this side may go past the peer's index: a lap for the writer
	at        uint32 // this side's index
	limit     uint32 // the peer's index plus lead; may be stale
}

func newCursor(h *header, data []byte, r role) cursor {
	c := cursor{data: data, own: &h.sides[r], peer: &h.sides[r.peer()]}
	if r == writing {
		c.lead = c.capacity()
	}
	return c
}

func (c *cursor) capacity() uint32 { return uint32(len(c.data)) }

func (c *cursor) offset(index uint32) uint32 { return index & (c.capacity() - 1) }

// toEnd returns the bytes from index to the end of the ring.
func (c *cursor) toEnd(index uint32) uint32 { return c.capacity() - c.offset(index) }

// has reports whether a frame of so many bytes lies before the limit.
func (c *cursor) has(frame uint32) bool {
	if skip := c.toEnd(c.at); skip < frame {
		frame += skip
	}
	return frame <= c.limit-c.at
}

// progress returns how far the peer has moved since refresh. It is only a hint.
func (c *cursor) progress() uint32 { return c.peer.index.ReadOnce() + c.lead - c.limit }

// resume takes over from whoever moved this side's index last. The file lock that
// passed from them orders it.
func (c *cursor) resume() error {
	c.at = c.own.index.ReadOnce()
	c.limit = c.at
	return c.refresh()
}

// surelyLacks is a shared holder's look without the turn. If it reports true there was no
// such frame, and progress counts from then. The indices may be stale or of different
// moments, so whatever looks wrong is left for resume to judge.
func (c *cursor) surelyLacks(frame uint32) bool {
	c.limit = c.peer.index.ReadOnce() + c.lead
	c.at = c.own.index.ReadOnce()
	return (c.limit|c.at)%alignment == 0 && !c.has(frame)
}

// refresh brings the limit up to date.
func (c *cursor) refresh() error {
	// Acquire: the peer's accesses to the frames before ours. Pairs with the
	// release in advance.
	index := c.peer.index.LoadAcquire()
	limit := index + c.lead
	switch {
	case (index|c.at)%alignment != 0:
		return corrupt("indices %d and %d are not both multiples of %d", c.at, index, alignment)
	case limit-c.at > c.capacity():
		return corrupt("indices %d and %d cannot both be right in a ring of %d bytes", c.at, index, c.capacity())
	case limit-c.at < c.limit-c.at:
		return corrupt("the peer's index went back from %d to %d", c.limit-c.lead, index)
	}
	c.limit = limit
	return nil
}

func (c *cursor) advance(to uint32) {
	c.at = to
	// Release: our accesses to the frames before the index. Pairs with refresh.
	c.own.index.StoreRelease(to)
}

// put adds a record, for which there must be room.
func (c *cursor) put(record []byte) {
	at, length := c.at, uint32(len(record))
	if skip := c.toEnd(at); skip < frameBytes(length) {
		c.writeFrameHeader(at, skipMark)
		at += skip
	}
	c.writeFrameHeader(at, length)
	payload := c.payload(at, length)
	if model.Enabled {
		model.WriteSlice(payload)
	}
	copy(payload, record)
	c.advance(at + frameBytes(length))
}

// front returns the first record, in place, and the index that follows it. The
// ring must not be empty.
func (c *cursor) front() (record []byte, end uint32, err error) {
	at := c.at
	length, stamp := c.readFrameHeader(at)
	if length == skipMark && stamp == at {
		if c.toEnd(at) >= c.limit-at {
			return nil, 0, corrupt("no record follows the skip mark at index %d", at)
		}
		at += c.toEnd(at)
		length, stamp = c.readFrameHeader(at)
	}
	switch {
	case stamp != at:
		return nil, 0, corrupt("the frame at index %d is stamped %d", at, stamp)
	case length > maxRecord(c.capacity()) || frameBytes(length) > min(c.limit-at, c.toEnd(at)):
		return nil, 0, corrupt("the record at index %d has the impossible length %d", at, length)
	}
	record = c.payload(at, length)
	if model.Enabled {
		model.ReadSlice(record)
	}
	return record, at + frameBytes(length), nil
}

func (c *cursor) payload(index, length uint32) []byte {
	start := c.offset(index) + frameHeader
	return c.data[start : start+length : start+length]
}

func (c *cursor) writeFrameHeader(index, length uint32) {
	b := (*[frameHeader]byte)(c.data[c.offset(index):])
	if model.Enabled {
		model.Write(b)
	}
	binary.NativeEndian.PutUint32(b[:], length)
	binary.NativeEndian.PutUint32(b[4:], index)
}

func (c *cursor) readFrameHeader(index uint32) (length, stamp uint32) {
	b := (*[frameHeader]byte)(c.data[c.offset(index):])
	if model.Enabled {
		model.Read(b)
	}
	return binary.NativeEndian.Uint32(b[:]), binary.NativeEndian.Uint32(b[4:])
}
