package shm

import (
	"fmt"
	"math/bits"
	"unsafe"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/ring"
	"github.com/kernsync/kernsync/kfifo/shm/internal/sleep"
)

// This file is version 1 of docs/shm-format.md. Nothing in it may change.

const (
	magic   = "KSYNCSHM"
	version = 1

	headerBytes = 4096
	minCapacity = 64
	maxCapacity = 1 << 30
)

// A header is the start of a segment. The ring follows it.
type header struct {
	identity
	_     [1024 - unsafe.Sizeof(identity{})]byte
	sides [2]side // by role
	_     [1024]byte
}

// An identity is the part of the header that is written once.
type identity struct {
	magic    [8]byte
	version  uint32
	capacity uint32 // of the ring, in bytes
}

// A side holds the words of one role, each on 128 bytes of its own.
type side struct {
	index arch.Uint32 // the bytes that the role has written or read
	_     [124]byte
	state arch.Uint32 // a count of openings, and a status
	_     [124]byte
	bell  sleep.Bell // the role rings it, and its peer sleeps on it
	_     [124]byte
	turn  sleep.Bell // its shared holders sleep on it for each other
	_     [124 + 512]byte
}

type role uint8

const (
	writing role = iota
	reading
)

func (r role) peer() role { return 1 - r }

// The low bits of a state word.
const (
	statusUnused = iota
	statusOpen
	statusClosed
	statusMask
)

// A lock is the offset of a byte of the file. Each role has three.
type lock int64

func (r role) roleLock() lock     { return 1024 * (1 + lock(r)) }
func (r role) presenceLock() lock { return r.roleLock() + 128 }
func (r role) turnLock() lock     { return r.roleLock() + 384 }

// A frame is a record's length, the index at which the frame stands, and the
// record, padded to the alignment.
const (
	frameHeader = 8
	alignment   = 8
	skipMark    = 1<<32 - 1 // in place of a length: the next frame is at the start of the ring
)

func frameBytes(length uint32) uint32 {
	return (frameHeader + length + alignment - 1) &^ (alignment - 1)
}

// maxRecord keeps a frame to half the ring, so that it fits an empty one wherever
// the indices stand.
func maxRecord(capacity uint32) uint32 { return capacity/2 - frameHeader }

func capacityFor(size int) (uint32, error) {
	if size < minCapacity || size > maxCapacity {
		return 0, fmt.Errorf("%w: %d is not between %d and %d", ErrSize, size, minCapacity, maxCapacity)
	}
	return 1 << bits.Len(uint(size-1)), nil
}

func identityOf(capacity uint32) identity {
	return identity{[8]byte([]byte(magic)), version, capacity}
}

func newHeader(capacity uint32) *header {
	h := &header{identity: identityOf(capacity)}
	h.sides[writing].index.WriteOnce(ring.Start(capacity))
	h.sides[reading].index.WriteOnce(ring.Start(capacity))
	return h
}

// check has a copy for its receiver, which cannot change once it has passed.
func (id identity) check(fileBytes int64) error {
	switch {
	case string(id.magic[:]) != magic:
		return corrupt("magic is %q, want %q", string(id.magic[:]), magic)
	case id.version != version:
		return corrupt("format version is %d, and this release knows only %d", id.version, version)
	case id.capacity < minCapacity || id.capacity > maxCapacity || bits.OnesCount32(id.capacity) != 1:
		return corrupt("capacity %d is not a power of two between %d and %d", id.capacity, minCapacity, maxCapacity)
	case fileBytes != headerBytes+int64(id.capacity):
		return corrupt("file has %d bytes, but capacity %d needs %d", fileBytes, id.capacity, headerBytes+id.capacity)
	}
	return nil
}
