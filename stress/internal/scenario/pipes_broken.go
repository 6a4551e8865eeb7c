package scenario

import (
	"io"
	"runtime"
	"sync/atomic"

	"github.com/kernsync/kernsync/kfifo"
	"github.com/kernsync/kernsync/stress/internal/torture"
)

var pipeFaults = []torture.Fault{
	{Scenario: "kfifo/pipe-wake", Flaw: "forgets a reader", Setup: pipeWakeUps(newForgetfulPipe), Report: "hang", Stall: shortStall},
	{Scenario: "kfifo/pipe-writers", Flaw: "splits a Write", Setup: wholeWrites(breakWriter[splittingWriter]), Report: "interleaved"},
	{Scenario: "kfifo/pipe-close", Flaw: "drops the buffer at close", Setup: pipeEndings(newDroppingPipe), Report: "bytes read are not"},
	{Scenario: "kfifo/pipe-close", Flaw: "disowns a partial Write", Setup: pipeEndings(breakWriter[disowningWriter]), Report: "bytes read are not"},
}

type wrappedWriter = struct{ pipeWriter }

func breakWriter[W interface {
	~wrappedWriter
	pipeWriter
}](size int) (io.ReadCloser, W, error) {
	r, w, err := kfifo.NewPipe(size)
	return r, W{w}, err
}

type splittingWriter wrappedWriter

func (w splittingWriter) Write(b []byte) (int, error) {
	first, _ := w.pipeWriter.Write(b[:len(b)/2])
	runtime.Gosched()
	second, err := w.pipeWriter.Write(b[len(b)/2:])
	return first + second, err
}

type disowningWriter wrappedWriter

func (w disowningWriter) Write(b []byte) (int, error) {
	if _, err := w.pipeWriter.Write(b); err != nil {
		return 0, err
	}
	return len(b), nil
}

// A forgetfulPipe is both ends of a pipe whose reader waits on a flakyBell.
type forgetfulPipe struct {
	io.Reader
	pipeWriter
	bell   *flakyBell
	unread atomic.Int64
}

func newForgetfulPipe(size int) (io.ReadCloser, pipeWriter, error) {
	r, w, err := kfifo.NewPipe(size)
	p := &forgetfulPipe{Reader: r, pipeWriter: w, bell: newFlakyBell()}
	return p, p, err
}

func (p *forgetfulPipe) Write(b []byte) (int, error) {
	defer p.bell.ring()
	defer p.unread.Add(int64(len(b)))
	return p.pipeWriter.Write(b)
}

func (p *forgetfulPipe) Read(b []byte) (int, error) {
	p.bell.await(func() bool { return p.unread.Load() > 0 })
	n, err := p.Reader.Read(b)
	p.unread.Add(-int64(n))
	return n, err
}

// A droppingPipe is both ends of a pipe that reports its end as soon as it is closed.
type droppingPipe struct {
	io.Reader
	pipeWriter
	closed atomic.Bool
}

func newDroppingPipe(size int) (io.ReadCloser, pipeWriter, error) {
	r, w, err := kfifo.NewPipe(size)
	p := &droppingPipe{Reader: r, pipeWriter: w}
	return p, p, err
}

func (p *droppingPipe) Close() error {
	p.closed.Store(true)
	return p.pipeWriter.Close()
}

func (p *droppingPipe) Read(b []byte) (int, error) {
	if runtime.Gosched(); p.closed.Load() { // falls behind, so that bytes are buffered
		return 0, io.EOF
	}
	return p.Reader.Read(b)
}
