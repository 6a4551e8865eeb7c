package kfifo

import (
	"cmp"
	"errors"
	"io"
	"slices"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/park"
)

// io.Copy and os/exec call ReadFrom and WriteTo unasked, so these must do no more than a loop of
// Read and Write would. A source or sink may block for ever: it gets a buffer, never the ring.

const (
	sourceOffer = 64 << 10 // holds any UDP datagram, whatever buffer io.CopyBuffer was given
	sinkOffer   = 32 << 10 // what io.Copy writes at most
)

var copyBuffers park.Pool[[sourceOffer]byte]

var errInvalidCount = errors.New("kfifo: a Read or Write returned an impossible count")

// ReadFrom makes a Write of each Read from r, until [io.EOF], which is no failure, or
// until something fails. It offers r 64 KiB each time, and returns how many bytes went
// into the pipe. A blocked r holds up nothing but this call.
func (w *PipeWriter) ReadFrom(r io.Reader) (read int64, err error) {
	if p := w.p.made(); p.writer.deadline.Expired() || p.bytes.isClosed() {
		return 0, p.interruption(&p.writer)
	}
	buffer := copyBuffers.Get()
	defer copyBuffers.Put(buffer)
	for {
		n, sourceErr := r.Read(buffer[:])
		if n < 0 || n > len(buffer) {
			return read, errInvalidCount
		}
		if n > 0 {
			n, err = w.Write(buffer[:n])
			read += int64(n)
		}
		if err != nil || sourceErr == io.EOF {
			return read, err
		}
		if sourceErr != nil {
			return read, sourceErr
		}
	}
}

// WriteTo makes a Write to w of each Read, until the writer closes or something fails;
// it does not count [io.EOF] as a failure. A blocked w holds up nothing but this call.
// Bytes that w refuses go to the next Read that begins.
func (r *PipeReader) WriteTo(w io.Writer) (written int64, err error) {
	buffer := copyBuffers.Get()
	defer copyBuffers.Put(buffer)
	var unwritten []byte
	defer func() { r.p.made().refused.put(unwritten) }()
	for {
		n, err := r.Read(buffer[:sinkOffer])
		if err == io.EOF {
			return written, nil
		}
		if err != nil {
			return written, err
		}
		unwritten = buffer[:n:n]
		n, err = w.Write(unwritten)
		if n < 0 || n > len(unwritten) {
			return written, cmp.Or(err, errInvalidCount)
		}
		written, unwritten = written+int64(n), unwritten[n:]
		if err != nil || len(unwritten) > 0 {
			return written, cmp.Or(err, io.ErrShortWrite)
		}
	}
}

// refusedBytes have left the ring for a sink that did not take them.
type refusedBytes struct {
	waiting arch.Uint32 // 1 while there are any, which spares each Read the lock
	mu      park.Mutex
	bytes   []byte
}

func (r *refusedBytes) isWaiting() bool { return r.waiting.ReadOnce() != 0 }

func (r *refusedBytes) put(b []byte) {
	if len(b) == 0 {
		return
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.bytes = slices.Concat(b, r.bytes)
	r.waiting.WriteOnce(1)
}

func (r *refusedBytes) take(dst []byte) int {
	r.mu.Lock()
	defer r.mu.Unlock()
	n := copy(dst, r.bytes)
	if r.bytes = r.bytes[n:]; len(r.bytes) == 0 {
		r.bytes = nil
		r.waiting.WriteOnce(0)
	}
	return n
}
