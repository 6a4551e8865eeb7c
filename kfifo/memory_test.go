package kfifo

import (
	"runtime"
	"testing"
	"weak"

	"github.com/kernsync/kernsync/internal/build"
	"github.com/kernsync/kernsync/internal/testing/testkit"
)

// A parcel is too large for the allocator to pack with others, which would keep it alive.
type parcel [64]byte

// A wrapped hides its pointer from a shallow look at the type.
type wrapped struct {
	_     int
	inner [1]struct{ p *parcel }
}

// fillWrapped queues four parcels across the end of a ring of four.
//
//go:noinline
func fillWrapped(q queue[wrapped]) (parcels [4]weak.Pointer[parcel]) {
	q.Skip(q.In(make([]wrapped, 2)))
	for i := range parcels {
		var w wrapped
		w.inner[0].p = new(parcel)
		parcels[i] = weak.Make(w.inner[0].p)
		q.Put(w)
	}
	return parcels
}

func checkCollected[Q queue[wrapped]](t *testing.T, q Q, removed int, remove func(Q)) {
	parcels := fillWrapped(q)
	remove(q)
	runtime.GC()
	for i, p := range parcels {
		if alive := p.Value() != nil; alive != (i >= removed) {
			t.Errorf("%T: with %d removed, element %d is alive: %t", q, removed, i, alive)
		}
	}
	runtime.KeepAlive(q)
}

func TestRemovedElementsAreUnreachable(t *testing.T) {
	for name, c := range map[string]struct {
		removed int
		remove  func(queue[wrapped])
	}{
		"Get":      {3, func(q queue[wrapped]) { q.Get(); q.Get(); q.Get() }},
		"Out":      {3, func(q queue[wrapped]) { q.Out(make([]wrapped, 3)) }},
		"Skip":     {3, func(q queue[wrapped]) { q.Skip(3) }},
		"ResetOut": {4, queue[wrapped].ResetOut},
		"Reset":    {4, queue[wrapped].Reset},
		"peeks":    {0, func(q queue[wrapped]) { q.Peek(); q.OutPeek(make([]wrapped, 4)) }},
	} {
		t.Run(name, func(t *testing.T) {
			checkCollected[queue[wrapped]](t, must(New[wrapped](4)), c.removed, c.remove)
			checkCollected[queue[wrapped]](t, must(FromBuffer(make([]wrapped, 4))), c.removed, c.remove)
			checkCollected[queue[wrapped]](t, must(NewLocked[wrapped](4)), c.removed, c.remove)
		})
	}
	t.Run("OutFinish", func(t *testing.T) {
		checkCollected(t, must(New[wrapped](4)), 3, func(f *Fifo[wrapped]) { f.OutPrepare(); f.OutFinish(3) })
	})
}

func TestResetClearsUnfinishedSlots(t *testing.T) {
	buf := make([]*int, 2)
	f := must(FromBuffer(buf))
	first, _ := f.InPrepare()
	first[1] = new(int)
	f.Reset()
	equal(t, "buffer", buf, []*int{nil, nil})
}

func TestPointerFreeSlotsAreNotCleared(t *testing.T) {
	buf := make([]int, 4)
	f := must(FromBuffer(buf))
	f.In([]int{1, 2, 3, 4})
	f.Get()
	f.Out(make([]int, 1))
	f.Skip(1)
	f.Reset()
	equal(t, "buffer", buf, []int{1, 2, 3, 4})
}

func TestNoAllocation(t *testing.T) {
	testkit.SkipUnderLockdep(t)
	if build.Name == "model" {
		t.Skip("the checker's hooks make their arguments escape")
	}
	f, l, r := must(New[string](8)), must(NewLocked[string](8)), must(NewRecords(64, 2))
	type bulky struct {
		_ *int
		_ [64 << 10]byte
	}
	large := must(New[bulky](2))
	for name, use := range map[string]func(){
		"large elements": func() {
			var v bulky
			large.Put(v)
			large.Get()
		},
		"Fifo": func() {
			var buf [3]string
			f.Put("a")
			f.In(buf[:])
			f.InPrepare()
			f.InFinish(3)
			f.Peek()
			f.Get()
			f.OutPeek(buf[:])
			f.Out(buf[:])
			f.OutPrepare()
			f.OutFinish(1)
			f.Skip(f.Len() - 1)
			f.ResetOut()
			f.Reset()
		},
		"Locked": func() {
			var buf [3]string
			l.Put("a")
			l.In(buf[:])
			l.Peek()
			l.Get()
			l.OutPeek(buf[:])
			l.Out(buf[:2])
			l.Skip(l.Len())
			l.Reset()
		},
		"Records, with every error": func() {
			var buf [63]byte
			for _, n := range []int{63, 20, 20, 20} {
				r.In(buf[:n])
			}
			r.Out(buf[:1])
			r.OutPeek(buf[:])
			r.Out(buf[:])
			r.Skip()
			r.Out(buf[:])
		},
	} {
		equal(t, name+" allocations", testing.AllocsPerRun(100, use), 0)
	}
}
