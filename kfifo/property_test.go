package kfifo

import (
	"maps"
	"slices"
	"strconv"
	"testing"

	"pgregory.net/rapid"
)

// A sliceModel does with a slice what a queue should do with its ring.
type sliceModel[T any] struct {
	q       queue[T]
	size    int
	queued  []T
	element func(serial int) T
	serial  int

	// What is left of the last InPrepare and OutPrepare.
	preparedIn  []*T
	preparedOut int
}

type actions = map[string]func(*rapid.T)

type taken[T any] struct {
	Value T
	OK    bool
}

func take[T any](v T, ok bool) taken[T] { return taken[T]{v, ok} }

type level struct {
	Size, Len, Avail int
	Empty, Full      bool
}

func levelOf[T any](q queue[T]) level {
	return level{q.Size(), q.Len(), q.Avail(), q.IsEmpty(), q.IsFull()}
}

func (m *sliceModel[T]) fresh(n int) []T {
	elements := make([]T, n)
	for i := range elements {
		m.serial++
		elements[i] = m.element(m.serial)
	}
	return elements
}

func (m *sliceModel[T]) count(t *rapid.T) int { return rapid.IntRange(0, m.size+2).Draw(t, "count") }

func (m *sliceModel[T]) add(src []T) int {
	n := min(len(src), m.size-len(m.queued))
	m.queued = append(m.queued, src[:n]...)
	m.preparedIn = m.preparedIn[min(n, len(m.preparedIn)):]
	return n
}

func (m *sliceModel[T]) remove(n int) int {
	n = min(n, len(m.queued))
	m.queued = m.queued[n:]
	m.preparedOut = max(m.preparedOut-n, 0)
	return n
}

func (m *sliceModel[T]) oldest() taken[T] {
	if len(m.queued) == 0 {
		return taken[T]{}
	}
	return take(m.queued[0], true)
}

// checkCopy also checks that the end of the destination is left alone.
func (m *sliceModel[T]) checkCopy(t *rapid.T, out func([]T) int) int {
	got := m.fresh(m.count(t))
	want := slices.Clone(got)
	n := copy(want, m.queued)
	equal(t, "count", out(got), n)
	equal(t, "destination", got, want)
	return n
}

func (m *sliceModel[T]) queueActions() actions {
	return actions{
		"Put": func(t *rapid.T) {
			src := m.fresh(1)
			equal(t, "Put", m.q.Put(src[0]), m.add(src) == 1)
		},
		"In": func(t *rapid.T) {
			src := m.fresh(m.count(t))
			equal(t, "In", m.q.In(src), m.add(src))
		},
		"Get": func(t *rapid.T) {
			equal(t, "Get", take(m.q.Get()), m.oldest())
			m.remove(1)
		},
		"Peek":    func(t *rapid.T) { equal(t, "Peek", take(m.q.Peek()), m.oldest()) },
		"Out":     func(t *rapid.T) { m.remove(m.checkCopy(t, m.q.Out)) },
		"OutPeek": func(t *rapid.T) { m.checkCopy(t, m.q.OutPeek) },
		"Skip": func(t *rapid.T) {
			n := m.count(t)
			equal(t, "Skip", m.q.Skip(n), m.remove(n))
		},
		"reset": func(t *rapid.T) {
			m.remove(m.size)
			if rapid.Bool().Draw(t, "both sides") {
				m.q.Reset()
				m.preparedIn = nil
			} else {
				m.q.ResetOut()
			}
		},
		"": func(t *rapid.T) {
			n := len(m.queued)
			equal(t, "level", levelOf(m.q), level{m.size, n, m.size - n, n == 0, n == m.size})
		},
	}
}

func (m *sliceModel[T]) zeroCopyActions(f *Fifo[T]) actions {
	return actions{
		"InPrepare": func(t *rapid.T) {
			first, second := f.InPrepare()
			m.preparedIn = nil
			for _, part := range [][]T{first, second} {
				equal(t, "capacity", cap(part), len(part))
				for i := range part {
					m.preparedIn = append(m.preparedIn, &part[i])
				}
			}
			equal(t, "free slots", len(m.preparedIn), m.size-len(m.queued))
		},
		"InFinish": func(t *rapid.T) {
			src := m.fresh(rapid.IntRange(0, len(m.preparedIn)).Draw(t, "count"))
			for i, v := range src {
				*m.preparedIn[i] = v
			}
			f.InFinish(m.add(src))
		},
		"OutPrepare": func(t *rapid.T) {
			first, second := f.OutPrepare()
			equal(t, "prepared", slices.Concat(first, second), m.queued)
			equal(t, "capacity", cap(first)+cap(second), len(m.queued))
			m.preparedOut = len(m.queued)
		},
		"OutFinish": func(t *rapid.T) {
			f.OutFinish(m.remove(rapid.IntRange(0, m.preparedOut).Draw(t, "count")))
		},
		"finish too much": func(t *rapid.T) {
			equal(t, "panic", panicOf(func() { f.InFinish(len(m.preparedIn) + 1) }), "kfifo: InFinish of more than was prepared")
			equal(t, "panic", panicOf(func() { f.OutFinish(m.preparedOut + 1) }), "kfifo: OutFinish of more than was prepared")
		},
	}
}

func fifoProperty[T any](element func(int) T) func(*testing.T) {
	return rapid.MakeCheck(func(t *rapid.T) {
		size := 1 << rapid.IntRange(1, 4).Draw(t, "log size")
		f := must(New[T](size))
		f.restartAt(counterStarts(size).Draw(t, "start"))
		m := &sliceModel[T]{q: f, size: size, element: element}
		all := m.queueActions()
		maps.Copy(all, m.zeroCopyActions(f))
		t.Repeat(all)
	})
}

func TestFifoMatchesSlice(t *testing.T) {
	t.Run("int", fifoProperty(func(n int) int { return n }))
	t.Run("string", fifoProperty(strconv.Itoa))
	t.Run("zero size", fifoProperty(func(int) struct{} { return struct{}{} }))
}

func TestLockedMatchesSlice(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		size := 1 << rapid.IntRange(1, 4).Draw(t, "log size")
		l := must(NewLocked[string](size))
		l.fifo.restartAt(counterStarts(size).Draw(t, "start"))
		m := &sliceModel[string]{q: l, size: size, element: strconv.Itoa}
		t.Repeat(m.queueActions())
	})
}
