package seqlock

import (
	"runtime"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/kernsync/kernsync/internal/build"
	"github.com/kernsync/kernsync/internal/testing/testkit"
)

// A holder is a Value or a Latch.
type holder[T any] interface {
	Load() T
	Store(T)
	Update(func(T) T)
}

func forValueAndLatch[T any](t *testing.T, test func(*testing.T, holder[T])) {
	t.Run("Value", func(t *testing.T) { test(t, new(Value[T])) })
	t.Run("Latch", func(t *testing.T) { test(t, new(Latch[T])) })
}

func TestHoldersActAsAVariable(t *testing.T) {
	type entry struct {
		Name  string
		Edits []int
	}
	rapid.Check(t, func(t *rapid.T) {
		var want entry
		var value Value[entry]
		var latch Latch[entry]
		for _, next := range rapid.SliceOf(rapid.Make[entry]()).Draw(t, "entries") {
			if rapid.Bool().Draw(t, "update") {
				rename := func(e entry) entry { return entry{e.Name + next.Name, e.Edits} }
				want = rename(want)
				testkit.Run(t, func() { value.Update(rename); latch.Update(rename) })
			} else {
				want = next
				testkit.Run(t, func() { value.Store(next); latch.Store(next) })
			}
		}
		var got [3]entry
		testkit.Run(t, func() { got[0], got[1] = value.Load(), latch.Load() })
		got[2], _ = value.TryLoad()
		if diff := cmp.Diff([3]entry{want, want, want}, got); diff != "" {
			t.Fatalf("Value.Load, Latch.Load, TryLoad (-want +got):\n%s", diff)
		}
	})
}

func TestUpdatesAreNotLost(t *testing.T) {
	forValueAndLatch(t, func(t *testing.T, h holder[int]) {
		const writers = 4
		rounds := testkit.Scale(2000)
		calls := 0
		testkit.Run(t, testkit.Copies(writers, func() {
			for range rounds {
				h.Update(func(n int) int {
					if calls++; n%16 == 0 {
						runtime.Gosched()
					}
					return n + 1
				})
			}
		})...)
		if got, want := h.Load(), writers*rounds; got != want || calls != want {
			t.Errorf("%d after %d calls, want %d of each", got, calls, want)
		}
	})
}

func TestUpdateHoldsUpWritersButNotReaders(t *testing.T) {
	forValueAndLatch(t, func(t *testing.T, h holder[int]) {
		h.Store(1)
		inside, leave := make(chan struct{}), make(chan struct{})
		update := testkit.Go(func() {
			h.Update(func(int) int { close(inside); <-leave; return h.Load() + 1 })
		})
		testkit.Run(t, func() {
			<-inside
			if got := h.Load(); got != 1 {
				t.Errorf("Load() during Update = %d, want 1", got)
			}
		})
		store := testkit.Go(func() { h.Store(3) })
		testkit.AwaitParked(t, 1)
		close(leave)
		testkit.Wait(t, update, store)
		if got := h.Load(); got != 3 {
			t.Errorf("Load() = %d, want the later writer's 3", got)
		}
	})
}

func TestAbandonedUpdatePublishesNothing(t *testing.T) {
	forValueAndLatch(t, func(t *testing.T, h holder[string]) {
		h.Store("kept")
		testkit.Panics(t, "boom", func() { h.Update(func(string) string { panic("boom") }) })
		testkit.Run(t, func() { h.Update(func(string) string { runtime.Goexit(); return "" }) })
		testkit.Run(t, func() {
			h.Update(func(s string) string { return s + " and usable" })
			if got := h.Load(); got != "kept and usable" {
				t.Errorf("Load() = %q", got)
			}
		})
	})
}

func TestTryLoadFailsDuringAWrite(t *testing.T) {
	var v Value[int]
	v.Store(7)
	testkit.Run(t, func() {
		v.lock.WriteLock()
		if got, ok := v.TryLoad(); got != 0 || ok {
			t.Errorf("TryLoad() during a write = %d, %v", got, ok)
		}
		v.lock.WriteUnlock()
		if got, ok := v.TryLoad(); got != 7 || !ok {
			t.Errorf("TryLoad() after it = %d, %v", got, ok)
		}
	})
}

func TestLatchReadsPastAStalledWriter(t *testing.T) {
	var l Latch[string]
	check := func(want string) {
		t.Helper()
		var got string
		testkit.Run(t, func() { got = l.Load() })
		if got != want {
			t.Errorf("Load() = %q, want %q", got, want)
		}
	}
	l.Store("old")
	l.writers.Lock()
	l.count.flip()
	l.copies[0].store("torn")
	check("old")
	l.copies[0].store("new")
	l.count.flip()
	l.copies[1].store("torn")
	check("new")
}

func TestHoldersDoNotAllocate(t *testing.T) {
	forValueAndLatch(t, func(t *testing.T, h holder[[4]uint64]) {
		h.Store([4]uint64{1})
		testkit.NoAllocs(t, func() {
			x := h.Load()
			if build.Native { // the others keep a snapshot for each write
				h.Store(x)
				h.Update(func(x [4]uint64) [4]uint64 { return x })
			}
		})
	})
}
