package shm

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"testing"
	"time"

	"github.com/kernsync/kernsync/internal/testing/testkit"
)

func TestMain(m *testing.M) {
	if os.Getenv(childVariable) != "" {
		runChild(os.Args[1:])
	}
	testkit.Main(m)
}

// patience only turns a hang into a failure.
const patience = 30 * time.Second

func patient(t testing.TB) context.Context {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	t.Cleanup(cancel)
	return ctx
}

func pathOf(name string) string { return directory + "/" + name }

// newName returns an unused name, and removes whatever has it when the test ends.
func newName(t testing.TB) string {
	name := "kernsync-test-" + rand.Text()
	t.Cleanup(func() { os.Remove(pathOf(name)) })
	return name
}

func newQueue(t testing.TB, size int) string {
	t.Helper()
	name := newName(t)
	is(t, Create(name, size), nil)
	return name
}

func is(t testkit.TB, err, want error) {
	t.Helper()
	if !errors.Is(err, want) {
		t.Fatalf("got error %v, want %v", err, want)
	}
}

func errOf[T any](_ T, err error) error { return err }

func writerOf(t testing.TB, name string, shared bool) *Writer {
	t.Helper()
	w, err := openWriter(name, shared)
	is(t, err, nil)
	t.Cleanup(func() { w.Close() })
	return w
}

func readerOf(t testing.TB, name string, shared bool) *Reader {
	t.Helper()
	r, err := openReader(name, shared)
	is(t, err, nil)
	t.Cleanup(func() {
		r.Close()
		r.Commit()
	})
	return r
}

func bothKinds(t *testing.T, test func(t *testing.T, shared bool)) {
	t.Run("exclusive", func(t *testing.T) { test(t, false) })
	t.Run("shared", func(t *testing.T) { test(t, true) })
}

func send(t testing.TB, w *Writer, records ...string) {
	t.Helper()
	for _, record := range records {
		is(t, w.TrySend([]byte(record)), nil)
	}
}

func expect(t testing.TB, r *Reader, records ...string) {
	t.Helper()
	dst := make([]byte, r.MaxRecord())
	for _, want := range records {
		if n, err := r.Recv(patient(t), dst); err != nil || string(dst[:n]) != want {
			t.Fatalf("Recv = %q, %v; want %q", dst[:n], err, want)
		}
	}
}

// fill leaves no room for even an empty record.
func fill(w *Writer) {
	for w.TrySend(nil) == nil {
	}
}

// blocked starts call, and returns once it has announced its sleep on the bell at
// the given offset. The result waits for it to end.
func blocked(t *testing.T, name string, bell int64, call func() error) (result func() error) {
	t.Helper()
	poke(t, name, bell, 0)
	var err error
	task := testkit.Go(func() { err = call() })
	testkit.Eventually(t, "the call to sleep", func() bool { return task.Done() || wordAt(t, name, bell)&1 != 0 })
	if task.Done() {
		t.Fatalf("the call returned %v, and did not wait", err)
	}
	return func() error {
		testkit.Wait(t, task)
		return err
	}
}

// The offsets that docs/shm-format.md gives.
const (
	versionAt, capacityAt = 8, 12
	// A bell is named here for who sleeps on it.
	writerIndexAt, writerStateAt, readerBellAt, writerTurnAt = 1024, 1152, 1280, 1408
	readerIndexAt, readerStateAt, writerBellAt, readerTurnAt = 2048, 2176, 2304, 2432
	ringAt                                                   = 4096
)

func wordAt(t testing.TB, name string, offset int64) uint32 {
	t.Helper()
	image, err := os.ReadFile(pathOf(name))
	is(t, err, nil)
	return binary.NativeEndian.Uint32(image[offset:])
}

func poke(t testing.TB, name string, offset int64, word uint32) {
	t.Helper()
	overwrite(t, name, offset, binary.NativeEndian.AppendUint32(nil, word))
}

func overwrite(t testing.TB, name string, offset int64, b []byte) {
	t.Helper()
	f, err := os.OpenFile(pathOf(name), os.O_WRONLY, 0)
	is(t, err, nil)
	defer f.Close()
	is(t, errOf(f.WriteAt(b, offset)), nil)
}

const longestNumbered = 8 + 1021

// numbered returns a record whose length and every byte follow from its number.
func numbered(buf []byte, n uint64) []byte {
	buf = binary.LittleEndian.AppendUint64(buf[:0], n)
	for i := range n * 37 % (longestNumbered - 8) {
		buf = append(buf, byte(n+i))
	}
	return buf
}

func numberOf(record []byte) (uint64, error) {
	if len(record) >= 8 {
		var buf [longestNumbered]byte
		if n := binary.LittleEndian.Uint64(record); bytes.Equal(record, numbered(buf[:], n)) {
			return n, nil
		}
	}
	return 0, fmt.Errorf("torn record %x", record)
}
