package kfifo

import (
	"cmp"
	"io"
	"time"
)

// A PipeReader is the reading end of a pipe from [NewPipe]. Anyone may call its
// methods.
type PipeReader struct{ p *pipe }

// Read moves buffered bytes to b, waiting for the first; it may leave some that
// would fit for the next call. Once the writer has closed and all is read, it
// returns the writer's error, or [io.EOF].
func (r *PipeReader) Read(b []byte) (int, error) {
	p := r.p.made()
	if err := p.takeTurn(&p.reader); err != nil {
		return 0, err
	}
	defer p.reader.turn.pass()
	if p.refused.isWaiting() {
		return p.refused.take(b), nil
	}
	if len(b) == 0 && !p.bytes.isClosed() {
		return 0, nil
	}
	if err := p.awaitBytes(); err != nil {
		return 0, err
	}
	n := p.bytes.fifo.Out(b[:atMost(len(b), p.bytes.fifo.consumer.limit-own(&p.bytes.fifo.out))])
	p.bytes.freed()
	return n, nil
}

func (p *pipe) awaitBytes() (err error) {
	if p.bytes.fifo.seemsEmpty() {
		p.bytes.awaitItems(&p.reader.deadline)
		err = p.bytes.pollItems()
	}
	switch {
	case err == ErrEmpty || p.reader.deadline.Expired():
		return p.interruption(&p.reader)
	case err == ErrClosed:
		return p.reader.closedError(&p.writer)
	}
	return nil
}

// SetReadDeadline makes calls that are waiting at time t, and all later ones, fail
// with [os.ErrDeadlineExceeded], as on a net.Conn. It can be moved at any time, and
// the zero time means none. It does not wait. It fails if this end is closed.
func (r *PipeReader) SetReadDeadline(t time.Time) error { return r.p.made().reader.setDeadline(t) }

// Close is CloseWithError(nil).
func (r *PipeReader) Close() error { return r.CloseWithError(nil) }

// CloseWithError makes Writes fail with err, or [io.ErrClosedPipe] if err is nil,
// and Reads with io.ErrClosedPipe. Buffered bytes are never read. It keeps an
// earlier error, does not wait, and always returns nil.
func (r *PipeReader) CloseWithError(err error) error {
	p := r.p.made()
	p.reader.close(cmp.Or(err, io.ErrClosedPipe))
	p.writer.deadline.End()
	p.bytes.close()
	return nil
}
