package kfifo

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// record returns bytes that depend on their position and on seed.
func record(length, seed int) []byte {
	rec := make([]byte, length)
	for i := range rec {
		rec[i] = byte(seed + i + i>>8)
	}
	return rec
}

// A recordsModel does with a slice what Records should do with its ring.
type recordsModel struct {
	size, header, longest int
	queued                [][]byte
}

func (m *recordsModel) used() int {
	n := 0
	for _, rec := range m.queued {
		n += m.header + len(rec)
	}
	return n
}

func (m *recordsModel) in(rec []byte) error {
	if len(rec) > m.longest {
		return ErrTooLarge
	}
	if m.used()+m.header+len(rec) > m.size {
		return ErrFull
	}
	m.queued = append(m.queued, rec)
	return nil
}

func (m *recordsModel) peek(dst []byte) (int, error) {
	if len(m.queued) == 0 {
		return 0, ErrEmpty
	}
	if len(m.queued[0]) > len(dst) {
		return 0, io.ErrShortBuffer
	}
	return copy(dst, m.queued[0]), nil
}

func (m *recordsModel) skip() bool {
	if len(m.queued) == 0 {
		return false
	}
	m.queued = m.queued[1:]
	return true
}

func TestRecordsMatchesSlice(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		size := rapid.SampledFrom([]int{4, 8, 32, 512}).Draw(t, "size")
		header := rapid.SampledFrom([]int{1, 2, 4}).Draw(t, "header")
		r := must(NewRecords(size, header))
		r.bytes.restartAt(counterStarts(size).Draw(t, "start"))
		m := &recordsModel{size: size, header: header, longest: size - header}
		if header == 1 {
			m.longest = min(m.longest, 255)
		}
		lengths := rapid.IntRange(0, m.longest+1)
		in := func(t *rapid.T, length int) {
			rec := record(length, rapid.IntRange(0, 255).Draw(t, "seed"))
			equal(t, "In", r.In(rec), m.in(rec))
		}
		checkCopy := func(t *rapid.T, out func([]byte) (int, error)) bool {
			got := record(lengths.Draw(t, "room"), 99)
			want := slices.Clone(got)
			n, err := out(got)
			wantN, wantErr := m.peek(want)
			equal(t, "error", err, wantErr)
			equal(t, "length", n, wantN)
			equal(t, "destination", string(got), string(want))
			return err == nil
		}
		t.Repeat(actions{
			"In":           func(t *rapid.T) { in(t, lengths.Draw(t, "length")) },
			"In near full": func(t *rapid.T) { in(t, r.Avail()+rapid.IntRange(0, 1).Draw(t, "excess")) },
			"OutPeek":      func(t *rapid.T) { checkCopy(t, r.OutPeek) },
			"Out": func(t *rapid.T) {
				if checkCopy(t, r.Out) {
					m.skip()
				}
			},
			"PeekLen": func(t *rapid.T) {
				n, err := m.peek(make([]byte, size))
				equal(t, "PeekLen", take(r.PeekLen()), take(n, err == nil))
			},
			"Skip": func(t *rapid.T) { equal(t, "Skip", r.Skip(), m.skip()) },
			"reset": func(t *rapid.T) {
				m.queued = nil
				if rapid.Bool().Draw(t, "both sides") {
					r.Reset()
				} else {
					r.ResetOut()
				}
			},
			"": func(t *rapid.T) {
				avail := min(max(size-m.used()-header, 0), m.longest)
				equal(t, "Size, MaxRecord, Len, Avail", [4]int{r.Size(), r.MaxRecord(), r.Len(), r.Avail()}, [4]int{size, m.longest, m.used(), avail})
				equal(t, "IsEmpty", r.IsEmpty(), len(m.queued) == 0)
			},
		})
	})
}

func TestLongestRecordFitsAtEveryOffset(t *testing.T) {
	for _, c := range []struct{ size, header, longest int }{
		{2, 1, 1}, {2, 2, 0}, {4, 4, 0}, {16, 1, 15}, {16, 2, 14}, {16, 4, 12},
		{256, 1, 255}, {512, 1, 255}, {512, 2, 510}, {512, 4, 508},
	} {
		r := must(NewRecords(c.size, c.header))
		equal(t, "MaxRecord", r.MaxRecord(), c.longest)
		dst := make([]byte, c.longest)
		for _, edge := range []uint32{1 << 31, 0} {
			for short := 1; short <= c.size; short++ {
				r.bytes.restartAt(edge - uint32(short))
				rec := record(c.longest, short)
				inErr := r.In(rec)
				n, outErr := r.Out(dst)
				if inErr != nil || outErr != nil || !bytes.Equal(dst[:n], rec) || !r.IsEmpty() {
					t.Fatalf("%+v, %d short of %#x: In: %v; Out: %x, %v; %d bytes left", c, short, edge, inErr, dst[:n], outErr, r.Len())
				}
			}
		}
	}
}

func TestRecordTooLargeLeavesQueueUnchanged(t *testing.T) {
	for _, c := range []struct{ size, header, longest int }{{16, 2, 14}, {1024, 1, 255}, {1 << 17, 2, 65535}, {1 << 17, 4, 1<<17 - 4}} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			r, rec, dst := must(NewRecords(c.size, c.header)), record(c.longest, 1), make([]byte, c.size)
			equal(t, "longest", r.In(rec), nil)
			equal(t, "one byte more", r.In(record(c.longest+1, 2)), ErrTooLarge)
			equal(t, "Len", r.Len(), c.header+c.longest)
			equal(t, "record", string(dst[:must(r.Out(dst))]), string(rec))
		})
	}
}

func TestShortDestinationKeepsRecord(t *testing.T) {
	r := must(NewRecords(16, 1))
	equal(t, "In", r.In([]byte("abc")), nil)
	dst := []byte("...")
	for _, out := range []func([]byte) (int, error){r.Out, r.OutPeek} {
		n, err := out(dst[:2])
		equal(t, "error", err, io.ErrShortBuffer)
		equal(t, "length", n, 0)
		equal(t, "destination", string(dst), "...")
	}
	equal(t, "record", string(dst[:must(r.Out(dst))]), "abc")
}

func TestEmptyRecordIsARecord(t *testing.T) {
	r := must(NewRecords(4, 2))
	equal(t, "In", []error{r.In(nil), r.In(nil), r.In(nil)}, []error{nil, nil, ErrFull})
	for _, want := range []error{nil, nil, ErrEmpty} {
		_, err := r.Out(nil)
		equal(t, "Out", err, want)
	}
}

func TestHeaderIsLowByteFirstWithNoPadding(t *testing.T) {
	r := must(NewRecords(512, 4))
	equal(t, "In", r.In(record(0x102, 7)), nil)
	equal(t, "first bytes", r.bytes.slots[:6], []byte{2, 1, 0, 0, 7, 8})
}

func TestZeroRecordsHoldsNothing(t *testing.T) {
	var r Records
	_, err := r.Out(nil)
	equal(t, "errors", []error{r.In(nil), r.In([]byte{1}), err}, []error{ErrFull, ErrTooLarge, ErrEmpty})
	equal(t, "Skip", r.Skip(), false)
	r.ResetOut()
	r.Reset()
	equal(t, "counts", []int{r.Size(), r.MaxRecord(), r.Len(), r.Avail()}, []int{0, 0, 0, 0})
}
