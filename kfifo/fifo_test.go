package kfifo

import (
	"fmt"
	"math"
	"testing"
	"unsafe"

	"github.com/kernsync/kernsync/internal/ring"
)

func TestZeroValueIsEmptyAndFull(t *testing.T) {
	for name, q := range map[string]queue[*int]{"Fifo": new(Fifo[*int]), "Locked": new(Locked[*int])} {
		t.Run(name, func(t *testing.T) {
			buf := make([]*int, 2)
			equal(t, "Put", q.Put(nil), false)
			equal(t, "Get", take(q.Get()), taken[*int]{})
			equal(t, "Peek", take(q.Peek()), taken[*int]{})
			equal(t, "counts", []int{q.In(buf), q.Out(buf), q.OutPeek(buf), q.Skip(1)}, []int{0, 0, 0, 0})
			q.ResetOut()
			q.Reset()
			equal(t, "level", levelOf(q), level{Empty: true, Full: true})
		})
	}
	var f Fifo[int]
	equal(t, "InPrepare", parts(f.InPrepare()), [2][]int{})
	equal(t, "OutPrepare", parts(f.OutPrepare()), [2][]int{})
	equal(t, "panic", panicOf(func() { f.InFinish(0); f.OutFinish(0) }), "")
}

func parts[T any](first, second []T) [2][]T { return [2][]T{first, second} }

func TestEveryFillAcrossCounterEdges(t *testing.T) {
	const size = 4
	src := []int{1, 2, 3, 4, 5}
	for _, edge := range []uint32{1 << 31, 0} {
		for short := range uint32(size + 2) {
			for n := range len(src) + 1 {
				f, fits := must(New[int](size)), min(n, size)
				f.restartAt(edge - short)
				at := fmt.Sprintf(" of %d at %#x", n, edge-short)
				equal(t, "In"+at, f.In(src[:n]), fits)
				equal(t, "level"+at, levelOf(f), level{size, fits, size - fits, fits == 0, fits == size})
				dst := make([]int, len(src))
				equal(t, "Out"+at, dst[:f.Out(dst)], src[:fits])
			}
		}
	}
}

func TestCountersWrapWithinFourLaps(t *testing.T) {
	f := must(New[int](8))
	for range 4 {
		f.Skip(f.In(make([]int, 8)))
	}
	equal(t, "in", f.in.ReadOnce(), 0)
}

func TestLargestRing(t *testing.T) {
	const size = ring.MaxSlots
	f, endless := must(New[struct{}](size)), make([]struct{}, math.MaxInt)
	f.Put(struct{}{})
	f.Get()
	for range 5 {
		equal(t, "In", f.In(endless), size)
		equal(t, "Put", f.Put(struct{}{}), false)
		equal(t, "level", levelOf(f), level{Size: size, Len: size, Full: true})
		first, second := f.OutPrepare()
		equal(t, "prepared", []int{len(first), len(second)}, []int{size - 1, 1})
		equal(t, "Out", f.Out(endless), size)
		equal(t, "level", levelOf(f), level{Size: size, Avail: size, Empty: true})
	}
}

func TestPrepareSplitsAtEndOfBuffer(t *testing.T) {
	f := must(FromBuffer([]int{10, 11, 12, 13}))
	equal(t, "unwrapped", parts(f.InPrepare()), [2][]int{{10, 11, 12, 13}})
	f.InFinish(3)
	f.Skip(2)
	equal(t, "free", parts(f.InPrepare()), [2][]int{{13}, {10, 11}})
	f.InFinish(2)
	equal(t, "queued", parts(f.OutPrepare()), [2][]int{{12, 13}, {10}})
	f.Reset()
	equal(t, "after Reset", parts(f.InPrepare()), [2][]int{{10, 11, 12, 13}})
}

func TestSkipPastEnd(t *testing.T) {
	// The second count is 0 in its low 32 bits on a 64-bit machine.
	for _, n := range []int{4, math.MaxInt/2 + 1, math.MaxInt} {
		f := must(New[int](8))
		f.In([]int{1, 2, 3})
		equal(t, "Skip", []int{f.Skip(n), f.Skip(n)}, []int{3, 0})
		equal(t, "level", levelOf(f), level{Size: 8, Avail: 8, Empty: true})
	}
}

func TestMisusePanicsAndChangesNothing(t *testing.T) {
	const (
		inExcess  = "kfifo: InFinish of more than was prepared"
		outExcess = "kfifo: OutFinish of more than was prepared"
	)
	for name, c := range map[string]struct {
		misuse func(*Fifo[int])
		want   string
	}{
		"negative Skip":        {func(f *Fifo[int]) { f.Skip(-1) }, "kfifo: Skip of a negative count"},
		"negative InFinish":    {func(f *Fifo[int]) { f.InFinish(-1) }, "kfifo: InFinish of a negative count"},
		"negative OutFinish":   {func(f *Fifo[int]) { f.OutFinish(-1) }, "kfifo: OutFinish of a negative count"},
		"unprepared InFinish":  {func(f *Fifo[int]) { f.InFinish(1) }, inExcess},
		"unprepared OutFinish": {func(f *Fifo[int]) { f.Peek(); f.OutFinish(1) }, outExcess},
		"long InFinish":        {func(f *Fifo[int]) { f.InPrepare(); f.InFinish(6) }, inExcess},
		"long OutFinish":       {func(f *Fifo[int]) { f.OutPrepare(); f.OutFinish(4) }, outExcess},
		"huge InFinish":        {func(f *Fifo[int]) { f.InPrepare(); f.InFinish(math.MaxInt/2 + 2) }, inExcess},
		"huge OutFinish":       {func(f *Fifo[int]) { f.OutPrepare(); f.OutFinish(math.MaxInt/2 + 2) }, outExcess},
	} {
		t.Run(name, func(t *testing.T) {
			f := must(New[int](8))
			f.In([]int{1, 2, 3})
			equal(t, "panic", panicOf(func() { c.misuse(f) }), c.want)
			equal(t, "content", parts(f.OutPrepare()), [2][]int{{1, 2, 3}})
		})
	}
}

func TestUnpreparedFinishPanicsAfterCountersComeRound(t *testing.T) {
	const size = 1 << 30
	f, lap := must(New[struct{}](size)), make([]struct{}, size)
	for range 3 {
		f.Skip(f.In(lap))
	}
	f.Skip(f.In(lap[1:]))
	equal(t, "panic", panicOf(func() { f.InFinish(1) }), "kfifo: InFinish of more than was prepared")
	f.Put(struct{}{})
	f.Peek()
	equal(t, "panic", panicOf(func() { f.OutFinish(1) }), "kfifo: OutFinish of more than was prepared")
}

func TestGetForgetsAMarkThatIsAboutToComeRound(t *testing.T) {
	f := must(New[int](8))
	f.consumer.prepared += 3 // where an OutPrepare of 2^32 - 3 elements ago left it
	f.In([]int{1, 2, 3, 4})
	f.Get()
	equal(t, "panic", panicOf(func() { f.OutFinish(1) }), "kfifo: OutFinish of more than was prepared")
}

func TestLockedSurvivesPanic(t *testing.T) {
	l := must(NewLocked[int](2))
	equal(t, "panic", panicOf(func() { l.Skip(-1) }), "kfifo: Skip of a negative count")
	equal(t, "consumers' lock held", l.consumers.IsLocked(), false)
}

func TestLenClampsCountersFromDifferentMoments(t *testing.T) {
	for _, c := range []struct {
		in, out uint32
		want    int
	}{{9, 0, 8}, {4, math.MaxUint32 - 20, 8}, {4, 5, 0}, {math.MaxUint32, 2, 0}} {
		f := must(New[int](8))
		f.in.WriteOnce(c.in)
		f.out.WriteOnce(c.out)
		equal(t, fmt.Sprintf("Len with in %d, out %d", c.in, c.out), f.Len(), c.want)
	}
}

func TestHotFieldsShareNoCacheLine(t *testing.T) {
	var f Fifo[int]
	fields := []struct{ offset, size uintptr }{
		{unsafe.Offsetof(f.pointers), unsafe.Sizeof(f.pointers)},
		{unsafe.Offsetof(f.in), unsafe.Sizeof(f.in)},
		{unsafe.Offsetof(f.producer), unsafe.Sizeof(f.producer)},
		{unsafe.Offsetof(f.out), unsafe.Sizeof(f.out)},
		{unsafe.Offsetof(f.consumer), unsafe.Sizeof(f.consumer)},
		{unsafe.Sizeof(f), 0},
	}
	for i, next := range fields[1:] {
		if gap := next.offset - fields[i].offset - fields[i].size; gap < 128 {
			t.Errorf("only %d bytes follow the field at offset %d", gap, fields[i].offset)
		}
	}
}
