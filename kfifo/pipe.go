package kfifo

import (
	"cmp"
	"io"
	"os"
	"time"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/model"
	"github.com/kernsync/kernsync/internal/ring"
)

// NewPipe returns the two ends of an [io.Pipe] with a buffer of size bytes,
// rounded and limited as by [New]. Unlike io.Pipe's, a Write that has returned
// may not have been read yet, and a Read or Write of no bytes returns at once.
//
// Any number of goroutines may use either end. Reads take turns, as do Writes, so
// one Write is never interleaved with another, however long it is.
//
// A pipe that was made, or had a deadline set, in a testing/synctest bubble must not
// be used outside it.
func NewPipe(size int) (*PipeReader, *PipeWriter, error) {
	slots, err := makeSlots[byte](size)
	if err != nil {
		return nil, nil, err
	}
	p := new(pipe)
	p.bytes.init(slots)
	p.reader.deadline.Init()
	p.writer.deadline.Init()
	return &PipeReader{p}, &PipeWriter{p}, nil
}

type pipe struct {
	bytes          stream[byte]
	reader, writer pipeEnd
	refused        refusedBytes
}

type pipeEnd struct {
	turn     turn
	deadline deadline            // ended for good once no call on this end can succeed
	closedBy arch.Pointer[error] // for the other end to return
	_        ring.Pad
}

// close keeps the first error that it is given.
func (e *pipeEnd) close(err error) {
	if model.Enabled {
		model.Write(&err)
	}
	// Release: the error before the pointer to it. Pairs with closeError.
	e.closedBy.CompareAndSwap(nil, &err)
	e.deadline.End()
}

func (e *pipeEnd) closeError() error {
	// Acquire: the pointer before the error. Pairs with close.
	if err := e.closedBy.LoadAcquire(); err != nil {
		if model.Enabled {
			model.Read(err)
		}
		return *err
	}
	return nil
}

// closedError is what a call returns when the pipe is closed, as for io.Pipe: the
// other end's error, unless this end is closed too. It is nil if neither is.
func (e *pipeEnd) closedError(other *pipeEnd) error {
	if e.closeError() != nil {
		return io.ErrClosedPipe
	}
	return other.closeError()
}

// interruption says why the end's deadline has expired.
func (p *pipe) interruption(e *pipeEnd) error {
	e.deadline.Done() // takes the deadline's lock, and so orders a close before the look at it
	if e == &p.writer {
		return cmp.Or(e.closedError(&p.reader), os.ErrDeadlineExceeded)
	}
	if e.closeError() != nil { // the writer's error must wait until the bytes are read
		return io.ErrClosedPipe
	}
	return os.ErrDeadlineExceeded
}

// takeTurn waits for earlier calls on the same end.
func (p *pipe) takeTurn(e *pipeEnd) error {
	if e.deadline.Expired() || !e.turn.tryTake() && !e.turn.await(p.bytes.kind, e.deadline.Done()) {
		return p.interruption(e)
	}
	return nil
}

func (e *pipeEnd) setDeadline(t time.Time) error {
	if e.closeError() != nil {
		return io.ErrClosedPipe
	}
	e.deadline.Set(t)
	return nil
}

// made guards against the zero value of either end.
func (p *pipe) made() *pipe {
	if p == nil {
		panic("kfifo: pipe was not made by NewPipe")
	}
	return p
}
