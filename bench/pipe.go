package main

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/smallnest/ringbuffer"

	"github.com/kernsync/kernsync/kfifo"
)

const (
	ioPipe    = "io.Pipe"
	smallnest = "smallnest/ringbuffer"

	pipeBytes = 64 << 10 // as a Linux pipe has
	readBytes = 32 << 10 // as io.Copy asks for
)

func pipeRows() []row {
	hashed := []goal{floor.atLeast(1, rate, ioPipe), noAllocation, aim.atLeast(1.8, rate, ioPipe)}
	bare := []goal{noAllocation, aim.atLeast(1, rate, ioPipe, smallnest)}
	return []row{
		pipeRow("kfifo/pipe-136", "a 136-byte write", traffic{length: recordSize}, []goal{
			floor.atLeast(5, rate, ioPipe),
			floor.atLeast(1.2, rate, smallnest),
			noAllocation,
			aim.atLeast(3, rate, smallnest),
		}),
		pipeRow("kfifo/pipe-4k-hashed", "a 4 KiB write that both sides hash with FNV-1a", traffic{4 << 10, true}, hashed),
		pipeRow("kfifo/pipe-32k-hashed", "a 32 KiB write that both sides hash with FNV-1a", traffic{32 << 10, true}, hashed),
		pipeRow("kfifo/pipe-4k", "a 4 KiB write", traffic{length: 4 << 10}, bare),
		pipeRow("kfifo/pipe-32k", "a 32 KiB write", traffic{length: 32 << 10}, bare),
	}
}

// Pipes are used through io.Reader and io.Writer, so here the contenders share a loop.
func pipeRow(name, work string, load traffic, goals []goal) row {
	return row{
		name: name,
		work: work + "; buffers hold 64 KiB and reads ask for 32 KiB",
		ours: []contender{{"kfifo.NewPipe", func(t *trial) error {
			r, w, err := kfifo.NewPipe(pipeBytes)
			if err != nil {
				return err
			}
			return load.run(t, r, w)
		}}},
		peers: []contender{
			{ioPipe, func(t *trial) error {
				r, w := io.Pipe()
				return load.run(t, r, w)
			}},
			{smallnest, func(t *trial) error {
				ring := ringbuffer.New(pipeBytes).SetBlocking(true)
				return load.run(t, ring, ring.WriteCloser())
			}},
		},
		goals: goals,
	}
}

// A traffic is a run of equal writes, each starting with its number.
type traffic struct {
	length int
	hashed bool
}

func (load traffic) run(t *trial, r io.Reader, w io.WriteCloser) error {
	outgoing, incoming := isolated[[readBytes]byte]()[:load.length], isolated[[readBytes]byte]()[:]
	var wrote, read tally
	write := func() (sent int) {
		defer w.Close()
		var own tally
		for own.err == nil && t.wants(sent) {
			sent++
			binary.LittleEndian.PutUint64(outgoing, uint64(sent))
			own = own.with(load, outgoing)
			_, own.err = w.Write(outgoing)
		}
		wrote = own
		return sent
	}
	consume := func() int {
		var own tally
		for own.err == nil {
			n, err := r.Read(incoming)
			own = own.with(load, incoming[:n])
			own.err = err
		}
		read = own
		return 0
	}
	t.run(write, consume)
	if read.err == io.EOF {
		read.err = nil
	}
	if err := errors.Join(wrote.err, read.err); err != nil || wrote == read {
		return err
	}
	return fmt.Errorf("wrote %+v, but read %+v", wrote, read)
}

// A tally sums up one side's bytes, however they were cut up.
type tally struct {
	bytes int64
	next  int // how far off the next byte to hash is
	hash  uint64
	err   error
}

// with hashes all of b, or only the first byte of each write in it.
func (s tally) with(load traffic, b []byte) tally {
	const fnvPrime = 0x100000001b3
	stride := load.length
	if load.hashed {
		stride = 1
	}
	hash, i := s.hash, s.next
	for ; i < len(b); i += stride {
		hash = (hash ^ uint64(b[i])) * fnvPrime
	}
	return tally{bytes: s.bytes + int64(len(b)), next: i - len(b), hash: hash}
}
