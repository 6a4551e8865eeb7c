package kfifo

import (
	"cmp"
	"io"
	"time"
)

// A PipeWriter is the writing end of a pipe from [NewPipe]. Anyone may call its
// methods.
type PipeWriter struct{ p *pipe }

// Write copies b to the buffer, waiting for room as often as it must. If it fails,
// it returns how many bytes went in. Once the reader has closed, it fails with the
// reader's error, or [io.ErrClosedPipe].
func (w *PipeWriter) Write(b []byte) (written int, err error) {
	p := w.p.made()
	if err := p.takeTurn(&p.writer); err != nil {
		return 0, err
	}
	defer p.writer.turn.pass()
	for written < len(b) {
		if err := p.awaitRoom(); err != nil {
			return written, err
		}
		n := p.bytes.fifo.In(b[written:])
		if !p.bytes.commit(n) {
			return written, p.writer.closedError(&p.reader)
		}
		written += n
	}
	return written, nil
}

func (p *pipe) awaitRoom() error {
	interrupted := p.bytes.fifo.seemsFull() && !p.bytes.awaitRoom(&p.writer.deadline)
	if interrupted || p.writer.deadline.Expired() || p.bytes.isClosed() {
		return p.interruption(&p.writer)
	}
	return nil
}

// SetWriteDeadline is [PipeReader.SetReadDeadline] for this end. A Write that times
// out may have written some of its bytes.
func (w *PipeWriter) SetWriteDeadline(t time.Time) error { return w.p.made().writer.setDeadline(t) }

// Close is CloseWithError(nil).
func (w *PipeWriter) Close() error { return w.CloseWithError(nil) }

// CloseWithError makes Writes fail with [io.ErrClosedPipe], and Reads, once they
// have had all that was written, with err, or [io.EOF] if err is nil. It keeps an
// earlier error, does not wait, and always returns nil.
func (w *PipeWriter) CloseWithError(err error) error {
	p := w.p.made()
	p.writer.close(cmp.Or(err, io.EOF))
	p.bytes.close()
	return nil
}
