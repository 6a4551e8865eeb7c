package rcu_test

import (
	"runtime"
	"slices"
	"testing"
	"weak"

	"pgregory.net/rapid"

	"github.com/kernsync/kernsync/internal/testing/testkit"
	"github.com/kernsync/kernsync/rcu"
)

// A checkedList is a List beside the slice that it must equal. A value is its element's place
// in made.
type checkedList struct {
	list rcu.List[int]
	made []*rcu.Element[int]
	want []int
	// origin gives each value the one that began its line of replacements.
	origin []int
}

func (c *checkedList) change(t *rapid.T) {
	v := len(c.made)
	step := rapid.SampledFrom([]string{"PushFront", "PushBack", "Remove", "Replace"}).Draw(t, "step")
	if step == "PushFront" {
		c.made, c.origin, c.want = append(c.made, c.list.PushFront(v)), append(c.origin, v), slices.Insert(c.want, 0, v)
		return
	}
	if step == "PushBack" || v == 0 {
		c.made, c.origin, c.want = append(c.made, c.list.PushBack(v)), append(c.origin, v), append(c.want, v)
		return
	}
	old := rapid.IntRange(0, v-1).Draw(t, "element")
	at, did := slices.Index(c.want, old), false
	if step == "Remove" {
		did = c.list.Remove(c.made[old])
		c.want = slices.DeleteFunc(c.want, func(v int) bool { return v == old })
	} else if e := c.list.Replace(c.made[old], v); e != nil {
		did, c.made, c.origin = true, append(c.made, e), append(c.origin, c.origin[old])
		c.want[max(at, 0)] = v
	}
	if did != (at >= 0) || c.made[old].Value() != old {
		t.Fatalf("%s of %d at place %d: succeeded %v, and its Value is %d", step, old, at, did, c.made[old].Value())
	}
}

func (c *checkedList) origins(values []int) (origins []int) {
	for _, v := range values {
		origins = append(origins, c.origin[v])
	}
	return origins
}

func TestListActsAsASlice(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var c checkedList
		t.Repeat(map[string]func(*rapid.T){"change": c.change, "": func(t *rapid.T) {
			if got := slices.Collect(c.list.All()); !slices.Equal(got, c.want) {
				t.Fatalf("holds %v, want %v", got, c.want)
			}
		}})
	})
}

func TestListWalkSeesWhatStaysOnceAndInOrder(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var c checkedList
		for range 12 {
			c.change(t)
		}
		before := c.origins(c.want)
		var seen []int
		for v := range c.list.All() {
			if seen = append(seen, v); len(seen) < 20 {
				for range rapid.IntRange(0, 3).Draw(t, "changes") {
					c.change(t)
				}
			}
		}
		after := c.origins(c.want)
		transient := func(v int) bool { return !slices.Contains(before, v) || !slices.Contains(after, v) }
		got, want := slices.DeleteFunc(c.origins(seen), transient), slices.DeleteFunc(slices.Clone(before), transient)
		if !slices.Equal(got, want) {
			t.Fatalf("of those that stayed, saw %v, want %v", got, want)
		}
	})
}

func TestListRefusesStrangers(t *testing.T) {
	var l, other rcu.List[int]
	l.PushBack(1)
	for _, e := range []*rcu.Element[int]{other.PushBack(2), new(rcu.Element[int])} {
		if l.Remove(e) || l.Replace(e, 3) != nil {
			t.Errorf("accepted the element with value %d", e.Value())
		}
	}
	testkit.Panics(t, "rcu: nil Element", func() { l.Remove(nil) })
	testkit.Panics(t, "rcu: nil Element", func() { l.Replace(nil, 3) })
	testkit.Run(t, func() { l.PushBack(4) })
	if got := slices.Collect(l.All()); !slices.Equal(got, []int{1, 4}) {
		t.Errorf("holds %v, want [1 4]", got)
	}
}

func TestListWritersExcludeEachOther(t *testing.T) {
	var l rcu.List[int]
	rounds := testkit.Scale(10_000)
	testkit.Run(t, testkit.Copies(4, func() {
		for range rounds {
			front, back := l.PushFront(0), l.PushBack(0)
			l.Replace(back, 1)
			l.Remove(front)
		}
	})...)
	if got := slices.Collect(l.All()); len(got) != 4*rounds || slices.Contains(got, 0) {
		t.Errorf("holds %d values, want %d ones and nothing else", len(got), 4*rounds)
	}
}

func TestListForgetsRemovedValues(t *testing.T) {
	var l rcu.List[*blob]
	value := new(blob)
	l.PushBack(nil)
	e := l.PushBack(value)
	removedFirst := l.PushBack(nil)
	l.Remove(removedFirst)
	l.Remove(e)
	awaitCollected(t, "a removed value", weak.Make(value))
	runtime.KeepAlive(removedFirst)
}
