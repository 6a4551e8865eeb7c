package chantest

import (
	"context"
	"errors"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/kernsync/kernsync/internal/errs"
	"github.com/kernsync/kernsync/internal/testing/testkit"
)

// A sliceModel is a queue used by one goroutine, whose context has ended: a call
// fails with the context's error exactly if it would have to wait.
type sliceModel struct {
	items  []Item
	size   int
	closed bool
}

func (m *sliceModel) send(items []Item, ifFull error) (int, error) {
	if m.closed {
		return 0, errs.ErrClosed
	}
	n := min(len(items), m.size-len(m.items))
	m.items = append(m.items, items[:n]...)
	if n < len(items) {
		return n, ifFull
	}
	return n, nil
}

// receive returns what a call for n items may take.
func (m *sliceModel) receive(n int, ifEmpty error) ([]Item, error) {
	switch {
	case n == 0 || len(m.items) > 0:
		return m.items[:min(n, len(m.items))], nil
	case m.closed:
		return nil, errs.ErrClosed
	}
	return nil, ifEmpty
}

func (s Subject) followsModel(t *testing.T) {
	testkit.Run(t, func() { rapid.Check(t, s.property) })
}

func (s Subject) property(t *rapid.T) {
	size := smallest << rapid.IntRange(0, 3).Draw(t, "doublings")
	q, m, ctx := s.queue(size), sliceModel{size: size}, cancelled()
	if s.Unbounded {
		m.size = 1 << 30
	}
	lengths, next := rapid.IntRange(0, 2*size), 1
	fresh := func(n int) []Item {
		next += n
		return numbered(0, next-n, n)
	}
	sendOne := func(ifFull error, send func(Item) error) {
		items := fresh(1)
		_, want := m.send(items, ifFull)
		if err := send(items[0]); !errors.Is(err, want) {
			t.Fatalf("got %v, want %v", err, want)
		}
	}
	checkReceived := func(n int, ifEmpty error, got []Item, err error) {
		want, wantErr := m.receive(n, ifEmpty)
		if !slices.Equal(got, want) || !errors.Is(err, wantErr) {
			t.Fatalf("got %v, %v; want %v, %v", got, err, want, wantErr)
		}
		m.items = m.items[len(want):]
	}
	receiveOne := func(ifEmpty error, receive func() (Item, error)) {
		it, err := receive()
		got := []Item{it}
		if it == (Item{}) {
			got = nil
		}
		checkReceived(1, ifEmpty, got, err)
	}
	t.Repeat(map[string]func(*rapid.T){
		"Send":    func(*rapid.T) { sendOne(context.Canceled, func(it Item) error { return q.Send(ctx, it) }) },
		"TrySend": func(*rapid.T) { sendOne(errs.ErrFull, q.TrySend) },
		"SendBatch": func(t *rapid.T) {
			items := fresh(lengths.Draw(t, "length"))
			want, wantErr := m.send(items, context.Canceled)
			if n, err := q.SendBatch(ctx, items); n != want || !errors.Is(err, wantErr) {
				t.Fatalf("got %d, %v; want %d, %v", n, err, want, wantErr)
			}
		},
		"Recv":    func(*rapid.T) { receiveOne(context.Canceled, func() (Item, error) { return q.Recv(ctx) }) },
		"TryRecv": func(*rapid.T) { receiveOne(errs.ErrEmpty, q.TryRecv) },
		"RecvBatch": func(t *rapid.T) {
			dst := make([]Item, lengths.Draw(t, "length"))
			n, err := q.RecvBatch(ctx, dst)
			checkReceived(len(dst), context.Canceled, dst[:n], err)
		},
		"Close": func(t *rapid.T) {
			if rapid.IntRange(0, 7).Draw(t, "chance") < 7 {
				t.Skip("most runs should stay open for long")
			}
			if m.closed = true; q.Close() != nil {
				t.Fatal("Close failed")
			}
		},
		"": func(t *rapid.T) {
			if q.Len() != len(m.items) {
				t.Fatalf("Len = %d, want %d", q.Len(), len(m.items))
			}
		},
	})
}
