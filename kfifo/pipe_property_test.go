package kfifo

import (
	"bytes"
	"io"
	"os"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/kernsync/kernsync/internal/testing/testkit"
)

// A pipeModel is a buffer in front of a real io.Pipe, which decides every result
// that closing brings about.
type pipeModel struct {
	r                          *io.PipeReader
	w                          *io.PipeWriter
	buffer                     bytes.Buffer
	readerClosed, writerClosed bool
	readExpired, writeExpired  bool
}

func (m *pipeModel) read(t *rapid.T, b []byte) (int, error) {
	switch {
	case m.readExpired && !m.readerClosed:
		return 0, os.ErrDeadlineExceeded
	case m.readerClosed || m.writerClosed && m.buffer.Len() == 0:
		return m.r.Read(b)
	case len(b) > 0 && m.buffer.Len() == 0:
		t.Skip("it would wait")
	}
	return m.buffer.Read(b)
}

func (m *pipeModel) write(t *rapid.T, b []byte, size int) (int, error) {
	switch {
	case m.readerClosed || m.writerClosed:
		return m.w.Write(b)
	case m.writeExpired:
		return 0, os.ErrDeadlineExceeded
	case m.buffer.Len()+len(b) > size:
		t.Skip("it would wait")
	}
	return m.buffer.Write(b)
}

func TestPipeMatchesIOPipe(t *testing.T) {
	testkit.Run(t, func() { rapid.Check(t, pipeProperty) })
}

func pipeProperty(t *rapid.T) {
	size := 2 << rapid.IntRange(0, 3).Draw(t, "doublings")
	r, w, _ := NewPipe(size)
	var m pipeModel
	m.r, m.w = io.Pipe()
	same := func(n int, err error, wantN int, wantErr error) {
		if n != wantN || err != wantErr {
			t.Fatalf("got %d, %v; want %d, %v", n, err, wantN, wantErr)
		}
	}
	// The pipe's own errors are among the reasons, lest it take one for its own.
	reasons := rapid.SampledFrom([]error{nil, errReason, io.EOF, io.ErrClosedPipe, os.ErrDeadlineExceeded, ErrClosed, ErrEmpty})
	closing := func(closed *bool, ours, theirs func(error) error) func(*rapid.T) {
		return func(t *rapid.T) {
			if rapid.IntRange(0, 3).Draw(t, "chance") < 3 {
				t.Skip("most runs should stay open for long")
			}
			*closed = true
			reason := reasons.Draw(t, "reason")
			equal(t, "CloseWithError", ours(reason), theirs(reason))
		}
	}
	setting := func(closed, expired *bool, set func(time.Time) error) func(*rapid.T) {
		return func(t *rapid.T) {
			deadline := rapid.SampledFrom([]time.Time{{}, time.Now().Add(time.Hour), longAgo}).Draw(t, "deadline")
			*expired = deadline.Equal(longAgo)
			var want error
			if *closed {
				want = io.ErrClosedPipe
			}
			equal(t, "setting the deadline", set(deadline), want)
		}
	}
	defer r.Close()
	t.Repeat(actions{
		"Read": func(t *rapid.T) {
			length := rapid.IntRange(0, size+1).Draw(t, "length")
			got, want := make([]byte, length), make([]byte, length)
			wantN, wantErr := m.read(t, want)
			n, err := r.Read(got)
			same(n, err, wantN, wantErr)
			equal(t, "bytes", got, want)
		},
		"Write": func(t *rapid.T) {
			b := rapid.SliceOfN(rapid.Byte(), 0, size).Draw(t, "bytes")
			wantN, wantErr := m.write(t, b, size)
			n, err := w.Write(b)
			same(n, err, wantN, wantErr)
		},
		"close reader":     closing(&m.readerClosed, r.CloseWithError, m.r.CloseWithError),
		"close writer":     closing(&m.writerClosed, w.CloseWithError, m.w.CloseWithError),
		"SetReadDeadline":  setting(&m.readerClosed, &m.readExpired, r.SetReadDeadline),
		"SetWriteDeadline": setting(&m.writerClosed, &m.writeExpired, w.SetWriteDeadline),
	})
}
