package shm

import (
	"bytes"
	"encoding/binary"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/kernsync/kernsync/internal/testing/testkit"
)

// The fixture is what fixtureSession left in the first release, and must never be
// made again. Its records straddle a skip mark and the wrap of the indices.
const fixturePath = "testdata/version1.shm"

var fixtureRecords = []string{"first", "", strings.Repeat("0123456789", 9), "last"}

func fixtureSession(t *testing.T) (image []byte) {
	name := newQueue(t, 256)
	w, r := writerOf(t, name, false), readerOf(t, name, false)
	for range 15 {
		record := strings.Repeat("-", 56)
		send(t, w, record)
		expect(t, r, record)
	}
	send(t, w, fixtureRecords...)
	r.Close()
	w.Close()
	image, err := os.ReadFile(pathOf(name))
	is(t, err, nil)
	return image
}

func readFixture(t testing.TB) []byte {
	if binary.NativeEndian.Uint16([]byte{1, 0}) != 1 {
		t.Skip("the fixture is little-endian")
	}
	image, err := os.ReadFile(fixturePath)
	is(t, err, nil)
	return image
}

func queueFrom(t testing.TB, image []byte) string {
	name := newName(t)
	is(t, os.WriteFile(pathOf(name), image, 0o600), nil)
	return name
}

func TestVersion1FixtureOpens(t *testing.T) {
	name := queueFrom(t, readFixture(t))
	r := readerOf(t, name, false)
	expect(t, r, fixtureRecords...)
	is(t, errOf(r.TryPeek()), ErrClosed)
	send(t, writerOf(t, name, false), "and on")
	expect(t, r, "and on")
}

func TestVersion1IsStillWhatIsWritten(t *testing.T) {
	if got, want := fixtureSession(t), readFixture(t); !bytes.Equal(got, want) {
		t.Errorf("the same calls now leave another segment:\n%x\nwant:\n%x", got, want)
	}
}

func TestReservedBytesAreIgnoredAndKept(t *testing.T) {
	image := readFixture(t)
	reserved := func(offset int) bool {
		return offset >= 16 && (offset < 1024 || offset >= 3072 || offset%1024 >= 512 || offset%128 >= 4)
	}
	for offset := range ringAt {
		if reserved(offset) {
			image[offset] = 0xa5
		}
	}
	name := queueFrom(t, image)
	expect(t, readerOf(t, name, true), fixtureRecords...)
	send(t, writerOf(t, name, true), "more")
	after, err := os.ReadFile(pathOf(name))
	is(t, err, nil)
	for offset := range ringAt {
		if reserved(offset) && after[offset] != 0xa5 {
			t.Fatalf("reserved byte %d was written", offset)
		}
	}
}

func TestCPeerEchoes(t *testing.T) {
	compiler, err := exec.LookPath("cc")
	if err != nil {
		t.Skip("no C compiler")
	}
	program := filepath.Join(t.TempDir(), "peer")
	if out, err := exec.Command(compiler, "-std=c11", "-O1", "-Wall", "-Wextra", "-o", program, "testdata/peer.c", "-lrt").CombinedOutput(); err != nil || len(out) > 0 {
		t.Fatalf("cc: %v\n%s", err, out)
	}
	there, back, ctx := newQueue(t, 4096), newQueue(t, 4096), patient(t)
	w, r := writerOf(t, there, false), readerOf(t, back, false)
	peer := exec.CommandContext(ctx, program, "/"+there, "/"+back)
	peer.Stderr = os.Stderr
	is(t, peer.Start(), nil)
	defer peer.Wait()
	defer peer.Process.Kill()

	send(t, w, "")
	expect(t, r, "")
	is(t, errOf(OpenReader(there)), ErrBusy)
	is(t, errOf(OpenSharedWriter(back)), ErrBusy)
	is(t, errOf(r.TryPeek()), ErrEmpty) // it is seen to be alive

	count := uint64(testkit.Scale(10000))
	sender := testkit.Go(func() {
		defer w.Close()
		for n := uint64(0); n < count && w.Send(ctx, numbered(nil, n)) == nil; n++ {
		}
	})
	for n := range count {
		record, err := r.Peek(ctx)
		if err != nil || !bytes.Equal(record, numbered(nil, n)) {
			t.Fatalf("record %d came back as %x, %v", n, record, err)
		}
		is(t, r.Commit(), nil)
	}
	testkit.Wait(t, sender)
	is(t, errOf(r.Peek(ctx)), ErrClosed)
	is(t, peer.Wait(), nil)
}
