package rcu_test

import (
	"hash/maphash"
	"io"
	"maps"
	"math"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"weak"

	"pgregory.net/rapid"

	"github.com/kernsync/kernsync/internal/testing/testkit"
	"github.com/kernsync/kernsync/rcu"
)

var mapMethods = []string{
	"Load", "Store", "Swap", "LoadOrStore", "LoadAndDelete", "Delete", "CompareAndSwap", "CompareAndDelete", "Compute",
}

type mapCall struct {
	method     string
	key, value int
	old        int // what a comparison wants
}

// computed depends on all that Compute passes, and now and then removes the key.
func (c mapCall) computed(old int, loaded bool) (new int, keep bool) {
	if loaded {
		old++
	}
	return old + c.value, (old+c.value)%3 != 0
}

// A lookup is a call's result, or what a map holds for one key.
type lookup struct {
	value int
	ok    bool
}

func (c mapCall) on(m *rcu.Map[int, int]) (result lookup) {
	switch c.method {
	case "Load":
		result.value, result.ok = m.Load(c.key)
	case "Store":
		m.Store(c.key, c.value)
	case "Swap":
		result.value, result.ok = m.Swap(c.key, c.value)
	case "LoadOrStore":
		result.value, result.ok = m.LoadOrStore(c.key, c.value)
	case "LoadAndDelete":
		result.value, result.ok = m.LoadAndDelete(c.key)
	case "Delete":
		m.Delete(c.key)
	case "CompareAndSwap":
		result.ok = m.CompareAndSwap(c.key, c.old, c.value)
	case "CompareAndDelete":
		result.ok = m.CompareAndDelete(c.key, c.old)
	case "Compute":
		result.value, result.ok = m.Compute(c.key, c.computed)
	case "Clear":
		m.Clear()
	}
	return result
}

// specified gives what the call must return and leave behind.
func (c mapCall) specified(before lookup) (result, after lookup) {
	stored := lookup{c.value, true}
	switch {
	case c.method == "Store":
		return lookup{}, stored
	case c.method == "Swap":
		return before, stored
	case c.method == "LoadOrStore" && !before.ok:
		return lookup{c.value, false}, stored
	case c.method == "LoadAndDelete":
		return before, lookup{}
	case c.method == "Delete" || c.method == "Clear":
		return lookup{}, lookup{}
	case c.method == "CompareAndSwap" && before == lookup{c.old, true}:
		return lookup{ok: true}, stored
	case c.method == "CompareAndDelete" && before == lookup{c.old, true}:
		return lookup{ok: true}, lookup{}
	case c.method == "CompareAndSwap" || c.method == "CompareAndDelete":
		return lookup{}, before
	case c.method == "Compute":
		if value, keep := c.computed(before.value, before.ok); keep {
			after = lookup{value, true}
		}
		return after, after
	}
	return before, before
}

func TestMapActsAsABuiltInMap(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var m rcu.Map[int, int]
		want, values := map[int]int{}, rapid.IntRange(0, 3) // so few that comparisons succeed
		t.Repeat(map[string]func(*rapid.T){"calls": func(t *rapid.T) {
			// A run of keys makes the table grow and shrink.
			first := rapid.IntRange(0, 40).Draw(t, "key")
			c := mapCall{rapid.SampledFrom(mapMethods).Draw(t, "method"), first, values.Draw(t, "value"), values.Draw(t, "old")}
			for range rapid.IntRange(1, 100).Draw(t, "keys") {
				value, ok := want[c.key]
				result, after := c.specified(lookup{value, ok})
				if got := c.on(&m); got != result {
					t.Fatalf("%+v = %v, want %v", c, got, result)
				}
				if delete(want, c.key); after.ok {
					want[c.key] = after.value
				}
				c.key++
			}
		}, "Clear": func(t *rapid.T) {
			if rapid.IntRange(0, 7).Draw(t, "chance") == 7 { // seldom, so that the table has time to grow
				m.Clear()
				clear(want)
			}
		}, "Range": func(t *rapid.T) {
			most, calls := rapid.IntRange(1, 200).Draw(t, "most"), 0
			m.Range(func(key, value int) bool {
				if held, ok := want[key]; !ok || held != value {
					t.Fatalf("Range gave %d: %d, want one of %v", key, value, want)
				}
				calls++
				return calls < most
			})
			if calls != min(most, len(want)) {
				t.Fatalf("Range made %d calls, want %d", calls, min(most, len(want)))
			}
		}, "": func(t *rapid.T) {
			if got := maps.Collect(m.All()); !maps.Equal(got, want) || m.Len() != len(want) {
				t.Fatalf("holds %v with Len %d, want %v", got, m.Len(), want)
			}
		}})
	})
}

// swell adds n negative keys and removes them again.
func swell(m *rcu.Map[int, int], n int) {
	for key := range n {
		m.Store(^key, 0)
	}
	for key := range n {
		m.Delete(^key)
	}
}

func TestMapWalkSurvivesResizing(t *testing.T) {
	const keys = 50
	var m rcu.Map[int, int]
	for key := range keys {
		m.Store(key, key)
	}
	var seen [keys]int
	testkit.Run(t, func() {
		for key := range m.All() {
			if key >= 0 {
				seen[key]++
				m.Store(key, -1)
				swell(&m, 10*keys)
			}
		}
		for range m.All() {
			break // the runtime panics if the walk goes on
		}
	})
	for key, times := range seen {
		if times != 1 {
			t.Errorf("key %d came %d times", key, times)
		}
	}
}

func TestMapMissesNothingWhileResizing(t *testing.T) {
	const keys = 8
	var m rcu.Map[int, int]
	var finished atomic.Bool
	defer finished.Store(true)
	for key := range keys {
		m.Store(key, 0)
	}
	count := func(key int) {
		for n := 0; !finished.Load(); n++ {
			loaded, ok := m.Load(key)
			if swapped, _ := m.Swap(key, n+1); !ok || loaded != n || swapped != n {
				t.Errorf("Load = %d, %v and Swap = %d, want %d", loaded, ok, swapped, n)
				return
			}
			if n%64 == 0 {
				runtime.Gosched()
			}
		}
	}
	testkit.Run(t, func() { count(0) }, func() { count(1) }, func() {
		defer finished.Store(true)
		for range testkit.Scale(400) {
			swell(&m, 300)
		}
	})
	if m.Len() != keys {
		t.Errorf("Len = %d, want %d", m.Len(), keys)
	}
}

func TestMapKeysCompareAsInABuiltInMap(t *testing.T) {
	var floats rcu.Map[float64, int]
	for _, key := range []float64{0, math.Copysign(0, -1), math.NaN(), math.NaN()} {
		floats.Store(key, 1)
	}
	if _, ok := floats.Load(math.NaN()); ok || floats.Len() != 3 {
		t.Errorf("found NaN: %v; Len = %d, want one zero and two NaNs", ok, floats.Len())
	}
	floats.Clear()
	if left := maps.Collect(floats.All()); len(left) != 0 || floats.Len() != 0 {
		t.Errorf("Clear left %v, and Len = %d", left, floats.Len())
	}
}

func TestUnhashableKeyLeavesTheMapUsable(t *testing.T) {
	type unhashable struct {
		error
		_ []int
	}
	var m rcu.Map[error, int]
	testkit.Run(t, func() {
		defer m.Store(io.EOF, 1)
		defer func() {
			if recover() == nil {
				t.Error("no panic")
			}
		}()
		m.Store(unhashable{}, 1)
	})
	if m.Len() != 1 {
		t.Errorf("Len = %d, want 1", m.Len())
	}
}

func TestMapLookupsDoNotAllocate(t *testing.T) {
	seed, key := maphash.MakeSeed(), t.Name()
	if testing.AllocsPerRun(10, func() { maphash.Comparable(seed, key) }) != 0 {
		t.Skip("the standard library's hash allocates in this build")
	}
	var m rcu.Map[string, int]
	m.Store(key, 1)
	testkit.NoAllocs(t, func() {
		m.Load(key)
		m.Load("absent")
		m.LoadOrStore(key, 2)
		m.Len()
	})
}

func TestMapWalksDoNotAllocate(t *testing.T) {
	const keys = 1000
	var m rcu.Map[int, int]
	for key := range keys {
		m.Store(key, 1)
	}
	testkit.NoAllocs(t, func() {
		sum := 0
		m.Range(func(_, value int) bool { sum += value; return true })
		if sum != keys {
			t.Errorf("Range met %d keys, want %d", sum, keys)
		}
	})
	if info, _ := debug.ReadBuildInfo(); strings.Contains(info.String(), "-N -l") {
		return // without inlining, a range over any iterator allocates
	}
	testkit.NoAllocs(t, func() {
		sum := 0
		for _, value := range m.All() {
			sum += value
		}
		if sum != keys {
			t.Errorf("All met %d keys, want %d", sum, keys)
		}
	})
}

func TestPanicInComputeOrComparisonChangesNothing(t *testing.T) {
	type sliceMap = rcu.Map[int, []int]
	fail := func([]int, bool) ([]int, bool) { panic("f fails") }
	for name, call := range map[string]func(*sliceMap){
		"Compute":          func(m *sliceMap) { m.Compute(1, fail) },
		"Compute, new key": func(m *sliceMap) { m.Compute(2, fail) },
		"CompareAndSwap":   func(m *sliceMap) { m.CompareAndSwap(1, nil, nil) },
		"CompareAndDelete": func(m *sliceMap) { m.CompareAndDelete(1, nil) },
	} {
		t.Run(name, func(t *testing.T) {
			var m sliceMap
			m.Store(1, []int{7})
			testkit.Run(t, func() {
				defer func() {
					if recover() == nil {
						t.Error("no panic")
					}
					if got := maps.Collect(m.All()); len(got) != 1 || !slices.Equal(got[1], []int{7}) || m.Len() != 1 {
						t.Errorf("holds %v with Len %d", got, m.Len())
					}
					m.Store(2, nil)
					m.Clear()
				}()
				call(&m)
			})
		})
	}
}

func TestMapForgetsOldValues(t *testing.T) {
	var m rcu.Map[int, *blob]
	replaced, deleted := new(blob), new(blob)
	watched := []weak.Pointer[blob]{weak.Make(replaced), weak.Make(deleted)}
	m.Store(1, replaced)
	m.Store(2, deleted)
	m.Store(1, nil)
	m.Delete(2)
	for _, value := range watched {
		awaitCollected(t, "an old value", value)
	}
	runtime.KeepAlive(&m)
}
