package kfifo

import (
	"cmp"
	"errors"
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
	defer p.reader.turn.Leave()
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

// WriteTo gives w the bytes where they lie in the buffer, until the writer closes
// or something fails; it does not count [io.EOF] as a failure. It is one long turn,
// so other Reads wait for it. A blocked w holds up no Close, but WriteTo returns
// only after w has. Bytes that w holds count as unread, so the Reads behind it
// learn of the writer's Close only then.
func (r *PipeReader) WriteTo(w io.Writer) (written int64, err error) {
	p := r.p.made()
	if err := p.takeTurn(&p.reader); err != nil {
		return 0, err
	}
	defer p.reader.turn.Leave()
	for f := &p.bytes.fifo; ; {
		if err := p.awaitBytes(); err == io.EOF {
			return written, nil
		} else if err != nil {
			return written, err
		}
		chunk, _ := f.OutPrepare()
		chunk = p.halfAtMost(chunk)
		n, err := w.Write(chunk)
		if n < 0 || n > len(chunk) {
			return written, cmp.Or(err, errInvalidCount)
		}
		f.OutFinish(n)
		p.bytes.freed()
		if written += int64(n); err != nil || n < len(chunk) {
			return written, cmp.Or(err, io.ErrShortWrite)
		}
	}
}

var errInvalidCount = errors.New("kfifo: a Read or Write returned an impossible count")

// halfAtMost leaves the other end half of the buffer to work on meanwhile.
func (p *pipe) halfAtMost(chunk []byte) []byte {
	n := min(len(chunk), p.bytes.fifo.Size()/2)
	return chunk[:n:n]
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
