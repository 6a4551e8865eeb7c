//go:build kernsync_model

package rcu

import (
	"maps"
	"testing"

	"github.com/kernsync/kernsync/internal/model"
)

// addTwo never gives the 1 that the comparisons want.
func addTwo(old int, _ bool) (int, bool) { return old + 2, true }

// modelMap has a full bucket, so that one more key makes it grow.
func modelMap() *Map[int, int] {
	m := new(Map[int, int])
	for key := range bucketSize {
		m.Store(key, 1)
	}
	return m
}

// A resize must not bring back what was cleared, nor Clear lose what came after it.
func TestModelMapClearRacesAResize(t *testing.T) {
	model.Check(t, model.Bounds{Random: 2000}, func() {
		m := modelMap()
		model.Parallel(func() {
			m.Store(10, 1)
			m.Store(11, 1)
		}, func() {
			m.Clear()
			m.Store(12, 1)
		})
		got := maps.Collect(m.All())
		model.Assert(got[12] == 1 && got[10] <= got[11] && len(got) == 1+got[10]+got[11] && m.Len() == len(got),
			"holds %v, Len %d", got, m.Len())
	})
}

// A write that has found the old value must come before the Clear for everyone.
func TestModelMapClearWaitsForAWriter(t *testing.T) {
	model.Check(t, model.Bounds{}, func() {
		var m Map[int, int]
		var data model.Plain[int]
		m.Store(1, 1)
		model.Parallel(func() {
			m.Compute(1, func(old int, loaded bool) (int, bool) {
				if loaded {
					data.Get()
				}
				return old + 1, true
			})
		}, func() {
			m.Clear()
			data.Set(1)
		})
		value, _ := m.Load(1)
		model.Assert(value <= 1, "the value from before Clear lives on, as %d", value)
	})
}

func TestModelMapUpdatesAreAtomic(t *testing.T) {
	model.Check(t, model.Bounds{Random: 2000}, func() {
		m := modelMap()
		var swapped, deleted bool
		model.Parallel(
			func() { m.Compute(10, addTwo); m.Compute(0, addTwo) },
			func() { swapped = m.CompareAndSwap(0, 1, 10) },
			func() { deleted = m.CompareAndDelete(0, 1) })
		want := 3
		if swapped {
			want = 12
		} else if deleted {
			want = 2
		}
		got, _ := m.Load(0)
		model.Assert(got == want && !(swapped && deleted), "value %d; swapped %v, deleted %v", got, swapped, deleted)
	})
}
