package kfifo

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"testing/iotest"
	"time"

	"github.com/kernsync/kernsync/internal/testing/chantest"
	"github.com/kernsync/kernsync/internal/testing/testkit"
)

var errReason = errors.New("a reason")

// openPipe returns a pipe that is closed when the test ends, to free any waiter.
func openPipe(t *testing.T, size int) (*PipeReader, *PipeWriter) {
	t.Helper()
	r, w, err := NewPipe(size)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { r.Close() })
	return r, w
}

func noise(n int) []byte {
	b := make([]byte, n)
	rand.NewChaCha8([32]byte{}).Read(b)
	return b
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(b []byte) (int, error) { return f(b) }

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(b []byte) (int, error) { return f(b) }

func TestPipeRefusesBadSize(t *testing.T) {
	if r, w, err := NewPipe(1); r != nil || w != nil || !errors.Is(err, ErrSize) {
		t.Errorf("NewPipe(1) = %v, %v, %v; want ErrSize", r, w, err)
	}
}

func TestZeroPipeEndsPanic(t *testing.T) {
	var r PipeReader
	var w PipeWriter
	for _, call := range []func(){
		func() { r.Read(nil) }, func() { r.WriteTo(io.Discard) }, func() { r.SetReadDeadline(time.Time{}) }, func() { r.Close() },
		func() { w.Write(nil) }, func() { w.ReadFrom(&r) }, func() { w.SetWriteDeadline(time.Time{}) }, func() { w.Close() },
	} {
		testkit.Panics(t, "kfifo: pipe was not made by NewPipe", call)
	}
}

func TestPipeIsAWellBehavedReader(t *testing.T) {
	content := noise(1000)
	for _, size := range []int{2, 64, 4096} {
		r, w := openPipe(t, size)
		var err error
		testkit.Run(t, func() {
			w.Write(content)
			w.Close()
		}, func() { err = iotest.TestReader(r, content) })
		equal(t, "TestReader", err, nil)
	}
}

func TestPipeCopiesAwkwardSources(t *testing.T) {
	content := noise(1000)
	for name, wrap := range map[string]func(io.Reader) io.Reader{
		"one byte": iotest.OneByteReader, "half": iotest.HalfReader, "data with EOF": iotest.DataErrReader,
	} {
		r, w := openPipe(t, 16)
		var got bytes.Buffer
		var counts [2]int64
		var failures [2]error
		testkit.Run(t, func() {
			counts[0], failures[0] = w.ReadFrom(wrap(bytes.NewReader(content)))
			w.Close()
		}, func() { counts[1], failures[1] = r.WriteTo(&got) })
		equal(t, name, got.Bytes(), content)
		equal(t, name, counts, [2]int64{1000, 1000})
		equal(t, name, failures, [2]error{})
	}
}

func TestPipeReadFromReportsItsSource(t *testing.T) {
	for _, c := range []struct {
		count     int
		err, want error
		kept      int
	}{
		{3, errReason, errReason, 3},
		{0, io.ErrUnexpectedEOF, io.ErrUnexpectedEOF, 0},
		{-1, nil, errInvalidCount, 0},
		{1 << 20, nil, errInvalidCount, 0},
	} {
		r, w := openPipe(t, 16)
		n, err := w.ReadFrom(readerFunc(func([]byte) (int, error) { return c.count, c.err }))
		equal(t, "error", err, c.want)
		w.Close()
		equal(t, "counted and kept", [2]int{int(n), len(must(io.ReadAll(r)))}, [2]int{c.kept, c.kept})
	}
}

func TestPipeWriteToKeepsWhatItsSinkRefuses(t *testing.T) {
	for _, c := range []struct {
		count     int
		err, want error
		left      string
	}{
		{4, nil, errReason, ""},
		{1, nil, io.ErrShortWrite, "bcd"},
		{2, os.ErrPermission, os.ErrPermission, "cd"},
		{0, io.EOF, io.EOF, "abcd"},
		{-1, nil, errInvalidCount, "abcd"},
		{5, nil, errInvalidCount, "abcd"},
	} {
		r, w := openPipe(t, 16)
		io.WriteString(w, "abcd")
		w.CloseWithError(errReason)
		n, err := r.WriteTo(writerFunc(func([]byte) (int, error) { return c.count, c.err }))
		equal(t, "error", err, c.want)
		equal(t, "count", int(n), 4-len(c.left))
		left, _ := io.ReadAll(r)
		equal(t, "left", string(left), c.left)
	}
}

func TestPipeOffersItsSourceAWholeDatagram(t *testing.T) {
	datagram := noise(65_507)
	for _, size := range []int{64, 1 << 16} {
		r, w := openPipe(t, size)
		left := 3
		var got []byte
		testkit.Run(t, func() {
			io.Copy(w, readerFunc(func(b []byte) (int, error) {
				if left--; left < 0 {
					return 0, io.EOF
				}
				return copy(b, datagram), nil
			}))
			w.Close()
		}, func() { got, _ = io.ReadAll(r) })
		equal(t, "the datagrams are whole", bytes.Equal(got, bytes.Repeat(datagram, 3)), true)
	}
}

func TestPipeOffersItsSinkNoMoreThanCopyWould(t *testing.T) {
	r, w := openPipe(t, 1<<18)
	w.Write(noise(1 << 18))
	w.Close()
	longest := 0
	io.Copy(writerFunc(func(b []byte) (int, error) { longest = max(longest, len(b)); return len(b), nil }), r)
	equal(t, "longest Write", longest, 32<<10)
}

func TestPipeSurvivesPanickingSourceAndSink(t *testing.T) {
	r, w := openPipe(t, 16)
	explode := func([]byte) (int, error) { panic("bang") }
	testkit.Panics(t, "bang", func() { w.ReadFrom(readerFunc(explode)) })
	testkit.Run(t, func() { io.WriteString(w, "a"); w.Close() })
	testkit.Panics(t, "bang", func() { r.WriteTo(writerFunc(explode)) })
	var got []byte
	testkit.Run(t, func() { got, _ = io.ReadAll(r) })
	equal(t, "read", string(got), "a")
}

func TestPipeCarriesCompressedArchive(t *testing.T) {
	files := fstest.MapFS{
		"empty": {},
		"noise": {Data: noise(100_000)},
		"text":  {Data: bytes.Repeat([]byte("all work and no play\n"), 2000)},
	}
	r, w := openPipe(t, 512)
	got := fstest.MapFS{}
	var err error
	testkit.Run(t, func() { w.CloseWithError(pack(w, files)) }, func() { err = unpack(r, got); r.Close() })
	equal(t, "unpacking", err, nil)
	equal(t, "files", len(got), len(files))
	for name, file := range files {
		equal(t, name+" is intact", bytes.Equal(must(got.ReadFile(name)), file.Data), true)
	}
}

func pack(w io.Writer, files fs.FS) error {
	zipper := gzip.NewWriter(w)
	archive := tar.NewWriter(zipper)
	return errors.Join(archive.AddFS(files), archive.Close(), zipper.Close())
}

func unpack(r io.Reader, files fstest.MapFS) error {
	unzipper, err := gzip.NewReader(r)
	if err != nil {
		return err
	}
	for archive := tar.NewReader(unzipper); ; {
		header, err := archive.Next()
		if err == io.EOF {
			_, err = io.Copy(io.Discard, unzipper) // the checksum comes last
			return err
		} else if err != nil {
			return err
		}
		file := new(fstest.MapFile)
		if file.Data, err = io.ReadAll(archive); err != nil {
			return err
		}
		files[header.Name] = file
	}
}

func TestPipeNeverInterleavesWrites(t *testing.T) {
	const writers, length = 4, 37
	each := testkit.Scale(400)
	r, w := openPipe(t, 8)
	var roles []func()
	for id := range byte(writers) {
		message := bytes.Repeat([]byte{id}, length)
		roles = append(roles, func() {
			for range each {
				if id == 0 {
					w.ReadFrom(bytes.NewReader(message))
				} else {
					w.Write(message)
				}
			}
		})
	}
	var got []byte
	reader := testkit.Go(func() { got, _ = io.ReadAll(r) })
	testkit.Run(t, roles...)
	w.Close()
	testkit.Wait(t, reader)
	equal(t, "bytes", len(got), writers*each*length)
	for message := range slices.Chunk(got, length) {
		if bytes.Count(message, message[:1]) != length {
			t.Fatalf("writes were mixed: %v", message)
		}
	}
}

func TestPipeGivesEachByteToOneReader(t *testing.T) {
	content := noise(testkit.Scale(40_000))
	r, w := openPipe(t, 8)
	roles := []func(){func() { w.Write(content); w.Close() }}
	shares := make([][]byte, 4)
	for i := range shares {
		roles = append(roles, func() { shares[i], _ = io.ReadAll(iotest.OneByteReader(r)) })
	}
	testkit.Run(t, roles...)
	got := slices.Concat(shares...)
	slices.Sort(got)
	equal(t, "the same bytes", bytes.Equal(got, slices.Sorted(slices.Values(content))), true)
}

func TestPipeLosesNoWakeUp(t *testing.T) {
	link := func() chantest.Link {
		r, w := openPipe(t, 2)
		in, out := make([]byte, 1), make([]byte, 1)
		return chantest.Link{
			Put:   func(b byte) error { in[0] = b; _, err := w.Write(in); return err },
			Take:  func() (byte, error) { _, err := r.Read(out); return out[0], err },
			Close: r.Close,
		}
	}
	for _, backlog := range []int{0, 2} {
		chantest.Rally(t, testkit.Scale(1_000_000), backlog, link(), link())
	}
}

func TestPipeDeliversJustWhatWasWrittenWhateverCutsIn(t *testing.T) {
	before := runtime.NumGoroutine()
	content := noise(2000)
	for round := range testkit.Scale(1500) {
		r, w := openPipe(t, 2<<(round%5))
		cutIn, want := func() { w.Close() }, io.ErrClosedPipe
		if round%3 == 0 {
			cutIn, want = func() { w.SetWriteDeadline(longAgo) }, os.ErrDeadlineExceeded
		}
		underWay := make(chan struct{})
		var written int
		var got []byte
		var writeErr, readErr error
		testkit.Run(t, func() {
			written, _ = w.Write(content[:round%50])
			close(underWay)
			n, err := w.Write(content[written:])
			written, writeErr = written+n, err
			w.Close()
		}, func() { got, readErr = io.ReadAll(r) }, func() { <-underWay; cutIn() })
		if written == len(content) {
			want = nil
		}
		if !bytes.Equal(got, content[:written]) || writeErr != want || readErr != nil {
			t.Fatalf("round %d: wrote %d bytes, %v; read %d, %v", round, written, writeErr, len(got), readErr)
		}
	}
	checkGoroutinesEnd(t, before)
}

func TestPipeDoesNotAllocate(t *testing.T) {
	r, w := openPipe(t, 8)
	w.SetWriteDeadline(time.Now().Add(time.Hour))
	message, source := make([]byte, 30), strings.NewReader("")
	reader := testkit.Go(func() { r.WriteTo(io.Discard) })
	defer testkit.Wait(t, reader)
	defer w.Close()
	testkit.NoAllocs(t, func() { // on one processor, both sides must park
		w.Write(message)
		source.Reset("longer than the buffer")
		w.ReadFrom(source)
	})

	r2, w2 := openPipe(t, 32)
	testkit.NoAllocs(t, func() {
		w2.Write(message)
		r2.Read(message)
	})
}
