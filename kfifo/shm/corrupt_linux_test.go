package shm

import (
	"errors"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/kernsync/kernsync/internal/testing/testkit"
)

func isCorrupt(t *testing.T, err error, cause string) {
	t.Helper()
	if !errors.Is(err, ErrCorrupt) || !strings.Contains(err.Error(), cause) {
		t.Fatalf("got %v, want ErrCorrupt with %q", err, cause)
	}
}

// start is where the indices of a new ring of 256 bytes stand.
const start = 1<<32 - 4*256

type damage struct {
	what   string
	offset int64
	word   uint32
	cause  string
}

var headerDamage = []damage{
	{"magic", 0, 0, "magic"},
	{"newer version", versionAt, 2, "version is 2"},
	{"no capacity", capacityAt, 0, "capacity 0"},
	{"odd capacity", capacityAt, 200, "power of two"},
	{"huge capacity", capacityAt, 1 << 31, "power of two"},
	{"larger capacity", capacityAt, 1 << 30, "file has"},
	{"smaller capacity", capacityAt, 128, "file has"},
	{"unaligned index", writerIndexAt, start + 4, "multiples of 8"},
	{"overfull", writerIndexAt, start + 264, "cannot both be right"},
	{"reader ahead", writerIndexAt, start - 8, "cannot both be right"},
}

func TestDamageAtOpen(t *testing.T) {
	bothKinds(t, func(t *testing.T, shared bool) {
		for _, d := range headerDamage {
			name := newQueue(t, 256)
			poke(t, name, d.offset, d.word)
			isCorrupt(t, errOf(openReader(name, shared)), d.cause)
			isCorrupt(t, errOf(openWriter(name, shared)), d.cause)
		}
	})
	image := readFixture(t)
	for _, length := range []int{0, 15, ringAt - 1, ringAt, len(image) - 1} {
		isCorrupt(t, errOf(OpenReader(queueFrom(t, image[:length]))), "file has")
	}
}

func TestDamageWhileWaiting(t *testing.T) {
	for _, d := range slices.Concat(headerDamage, []damage{
		{"own index", readerIndexAt, 0, "was changed"},
		{"state", writerStateAt, 3, "state"},
		{"state that counts openings but was never opened", writerStateAt, 0x100, "state"},
	}) {
		t.Run(d.what, func(t *testing.T) {
			name := newQueue(t, 256)
			r := readerOf(t, name, false)
			result := blocked(t, name, readerBellAt, func() error { return errOf(r.Peek(patient(t))) })
			poke(t, name, d.offset, d.word)
			r.h.rouse() // spares the wait for the timeout
			is(t, result(), ErrCorrupt)
			isCorrupt(t, errOf(r.TryPeek()), d.cause)
		})
	}
}

func TestDamagedFrames(t *testing.T) {
	bothKinds(t, func(t *testing.T, shared bool) {
		for _, d := range []damage{
			{"longer than is queued", ringAt, 9, "length 9"},
			{"longer than the ring", ringAt, 1 << 31, "length"},
			{"overflowing", ringAt, skipMark - 1, "length"},
			{"lone skip mark", ringAt, skipMark, "skip mark"},
			{"stamp", ringAt + 4, start - 256, "stamped"},
		} {
			name := newQueue(t, 256)
			r := readerOf(t, name, shared)
			send(t, writerOf(t, name, false), "record")
			poke(t, name, d.offset, d.word)
			isCorrupt(t, errOf(r.TryPeek()), d.cause)
			isCorrupt(t, errOf(r.Recv(patient(t), nil)), d.cause)
		}
	})
	t.Run("across the end", func(t *testing.T) {
		name := newQueue(t, 256)
		poke(t, name, readerIndexAt, 248)
		poke(t, name, writerIndexAt, 272)
		poke(t, name, ringAt+248, 16)
		poke(t, name, ringAt+252, 248)
		isCorrupt(t, errOf(readerOf(t, name, false).TryPeek()), "length 16")
	})
}

func TestWriterDistrustsTheReadersIndex(t *testing.T) {
	for index, cause := range map[uint32]string{start + 512: "cannot both be right", start: "went back"} {
		name := newQueue(t, 256)
		w, r := writerOf(t, name, false), readerOf(t, name, false)
		fill(w)
		expect(t, r, "")
		is(t, w.TrySend([]byte("too long")), ErrFull)
		poke(t, name, readerIndexAt, index)
		isCorrupt(t, w.Send(patient(t), []byte("too long")), cause)
	}
}

// liveWords are the offsets of all of the header that is not reserved. The fuzzer's
// input is those words and then the ring, so that no mutation is wasted.
var liveWords = []int{0, 4, versionAt, capacityAt, writerIndexAt, writerStateAt, writerBellAt, writerTurnAt,
	readerIndexAt, readerStateAt, readerBellAt, readerTurnAt}

func condense(image []byte) (content []byte) {
	for _, offset := range liveWords {
		content = append(content, image[offset:offset+4]...)
	}
	return append(content, image[ringAt:]...)
}

func expand(content []byte) []byte {
	if len(content) < 4*len(liveWords) {
		return content
	}
	image := make([]byte, ringAt)
	for i, offset := range liveWords {
		copy(image[offset:offset+4], content[4*i:])
	}
	return append(image, content[4*len(liveWords):]...)
}

func FuzzSegment(f *testing.F) {
	fixture, random := readFixture(f), rand.New(rand.NewPCG(1, 2))
	f.Add(condense(fixture), false, false)
	for i := range testkit.Scale(600) {
		content := condense(fixture)
		for range 1 + random.IntN(4) {
			word := random.IntN(len(content)/4) * 4
			content[word+random.IntN(4)>>random.IntN(3)] ^= 1 << random.IntN(8)
		}
		f.Add(content, i&1 != 0, i&2 != 0)
	}
	f.Fuzz(func(t *testing.T, content []byte, shared, whileOpen bool) {
		image := expand(content)
		initial := image
		if whileOpen {
			initial = fixture
		}
		name := queueFrom(t, initial)
		w, err := openWriter(name, shared)
		if err != nil {
			is(t, err, ErrCorrupt)
			return
		}
		defer w.Close()
		r := readerOf(t, name, shared)
		overwrite(t, name, 0, image)
		testkit.Run(t, func() { exercise(t, w, r) })
	})
}

func exercise(t *testing.T, w *Writer, r *Reader) {
	check := func(err error) bool {
		expected := []error{nil, ErrCorrupt, ErrEmpty, ErrFull, ErrClosed, io.ErrShortBuffer, done().Err()}
		if !slices.ContainsFunc(expected, func(want error) bool { return errors.Is(err, want) }) {
			t.Errorf("unexpected error %v", err)
		}
		return err == nil
	}
	dst := make([]byte, r.MaxRecord())
	for i := range 12 {
		if record, err := r.TryPeek(); check(err) {
			if copy(dst, record) < len(record) {
				t.Errorf("a record of %d bytes exceeds MaxRecord", len(record))
			}
			check(r.Commit())
		}
		check(w.Send(done(), dst[:i*17%len(dst)]))
		check(errOf(r.Recv(done(), dst[:len(dst)/2])))
		check(w.TrySend(dst))
	}
}
