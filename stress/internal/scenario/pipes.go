package scenario

import (
	"bytes"
	"errors"
	"io"
	"os"
	"runtime"
	"slices"
	"sync/atomic"
	"time"

	"github.com/kernsync/kernsync/stress/internal/torture"
)

type pipeWriter interface {
	io.WriteCloser
	SetWriteDeadline(time.Time) error
}

// A pipeMaker is kfifo.NewPipe, or a broken one.
type pipeMaker[R io.ReadCloser, W pipeWriter] func(size int) (R, W, error)

func (newPipe pipeMaker[R, W]) open(w *torture.Worker, size int) (R, W) {
	reader, writer, err := newPipe(size)
	if err != nil {
		w.Fatalf("no pipe of %d bytes: %v", size, err)
	}
	return reader, writer
}

func pipeWakeUps[R io.ReadCloser, W pipeWriter](newPipe pipeMaker[R, W]) torture.Setup {
	return wakeUps(false, func(w *torture.Worker) link {
		reader, writer := newPipe.open(w, linkSize)
		return pipeLink{reader, writer}
	})
}

type pipeLink struct {
	io.ReadCloser
	writer io.Writer
}

func (l pipeLink) put(_ *torture.Worker, b byte) error {
	_, err := l.writer.Write([]byte{b})
	return err
}

func (l pipeLink) take(*torture.Worker) (byte, error) {
	var got [1]byte
	_, err := l.Read(got[:])
	return got[0], err
}

// writeSomehow uses Write, or ReadFrom if the writer has it.
func writeSomehow(w *torture.Worker, writer io.Writer, b []byte) (int, error) {
	if from, ok := writer.(io.ReaderFrom); ok && w.OneIn(4) {
		n, err := from.ReadFrom(bytes.NewReader(b))
		return int(n), err
	}
	return writer.Write(b)
}

// readToEnd uses Read, or WriteTo if the reader has it.
func readToEnd(w *torture.Worker, reader io.ReadCloser) []byte {
	defer reader.Close()
	var source io.Reader = reader
	if w.OneIn(2) {
		source = struct{ io.Reader }{reader}
	}
	var all bytes.Buffer
	if _, err := io.Copy(&all, source); err != nil {
		w.Fatalf("reading failed after %d bytes: %v", all.Len(), err)
	}
	return all.Bytes()
}

// wholeWrites has several writers send messages, often longer than the buffer, that
// each repeat one byte.
func wholeWrites[R io.ReadCloser, W pipeWriter](newPipe pipeMaker[R, W]) torture.Setup {
	const writers, messagesEach = 3, 16
	return func(t *torture.Trial) {
		t.Go(t.Workers()/(writers+1), func(w *torture.Worker) {
			for w.Running() {
				size := 2 << w.Rand.IntN(8)
				length := 1 + w.Rand.IntN(3*size)
				reader, writer := newPipe.open(w, size)
				var got []byte
				var finished atomic.Int32
				roles := []func(*torture.Worker){func(w *torture.Worker) { got = readToEnd(w, reader) }}
				for id := range byte(writers) {
					roles = append(roles, func(w *torture.Worker) {
						defer func() {
							if finished.Add(1) == writers {
								writer.Close()
							}
						}()
						for range messagesEach {
							if n, err := writeSomehow(w, writer, bytes.Repeat([]byte{id}, length)); n != length || err != nil {
								w.Fatalf("wrote %d of %d bytes: %v", n, length, err)
							}
							w.Dawdle()
						}
					})
				}
				w.Together(roles...)
				if want := writers * messagesEach * length; len(got) != want {
					w.Fatalf("read %d bytes, want %d", len(got), want)
				}
				for message := range slices.Chunk(got, length) {
					if bytes.Count(message, message[:1]) != length {
						w.Fatalf("writes of %d bytes were interleaved: %x", length, message)
					}
				}
				w.Did(writers * messagesEach)
			}
		})
	}
}

// pipeEndings has a bystander time out a writer and then close it. Just the bytes
// that were reported as written must be read.
func pipeEndings[R io.ReadCloser, W pipeWriter](newPipe pipeMaker[R, W]) torture.Setup {
	return func(t *torture.Trial) {
		t.Go(t.Workers()/2, func(w *torture.Worker) {
			content := make([]byte, 4096)
			for i := range content {
				content[i] = byte(w.Rand.Uint32())
			}
			for w.Running() {
				reader, writer := newPipe.open(w, 2<<w.Rand.IntN(8))
				var written atomic.Int64
				var got []byte
				w.Together(
					func(w *torture.Worker) { writeUntilClosed(w, writer, content, &written) },
					func(w *torture.Worker) { got = readToEnd(w, reader) },
					func(w *torture.Worker) {
						defer writer.Close()
						for range w.Rand.IntN(4) {
							target := min(written.Load()+w.Rand.Int64N(256), int64(len(content)))
							w.Await(func() bool { return written.Load() >= target })
							writer.SetWriteDeadline(time.Now())
						}
					})
				if want := content[:written.Load()]; !bytes.Equal(got, want) {
					w.Fatalf("the %d bytes read are not the %d written", len(got), len(want))
				}
				w.Did(1 + len(got))
			}
		})
	}
}

func writeUntilClosed(w *torture.Worker, writer pipeWriter, content []byte, written *atomic.Int64) {
	for len(content) > 0 {
		n, err := writeSomehow(w, writer, content[:min(1+w.Rand.IntN(64), len(content))])
		content = content[n:]
		written.Add(int64(n))
		if w.OneIn(4) {
			runtime.Gosched() // the bystander may have no core of its own
		}
		switch {
		case errors.Is(err, io.ErrClosedPipe):
			return
		case errors.Is(err, os.ErrDeadlineExceeded):
			writer.SetWriteDeadline(time.Time{})
		case err != nil:
			w.Fatalf("a write failed with %v, want a timeout or a closed pipe", err)
		}
	}
}
