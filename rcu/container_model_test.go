//go:build kernsync_model

package rcu

import (
	"maps"
	"slices"
	"testing"

	"github.com/kernsync/kernsync/internal/model"
)

func TestModelListWalk(t *testing.T) {
	model.Check(t, model.Bounds{Weak: 2}, func() {
		var l List[string]
		removed, replaced := l.PushBack("removed"), l.PushBack("old")
		l.PushBack("kept")
		model.Parallel(func() {
			l.Remove(removed)
			l.Replace(replaced, "new")
			l.PushFront("front")
			l.PushBack("back")
		}, func() {
			seen := slices.DeleteFunc(slices.Collect(l.All()), func(v string) bool {
				return v == "removed" || v == "front" || v == "back"
			})
			model.Assert(len(seen) == 2 && seen[0] != "kept" && seen[1] == "kept", "saw %v", seen)
		})
	})
}

func TestModelMapResizes(t *testing.T) {
	model.Check(t, model.Bounds{Random: 3000}, func() {
		var m Map[int, int]
		for key := range bucketSize {
			m.Store(key, key)
		}
		model.Parallel(func() {
			m.Store(10, 10) // overflows the only bucket
			m.Delete(1)
		}, func() {
			m.Store(0, 1)
			m.LoadOrStore(11, 11)
		}, func() {
			first, ok1 := m.Load(0)
			second, ok2 := m.Load(0)
			model.Assert(ok1 && ok2 && first <= second, "Load = %d, %v and then %d, %v", first, ok1, second, ok2)
			_, before := m.Load(10)
			_, after := m.Load(10)
			model.Assert(after || !before, "a key came and went")
		})
		got, want := maps.Collect(m.All()), map[int]int{0: 1, 2: 2, 3: 3, 4: 4, 10: 10, 11: 11}
		model.Assert(maps.Equal(got, want) && m.Len() == len(want), "holds %v, Len %d", got, m.Len())
	})
}

// The miss may come from the deletion's own tags, or from those of a later insertion.
func TestModelMapMissFollowsDelete(t *testing.T) {
	model.Check(t, model.Bounds{}, func() {
		var m Map[int, int]
		var data model.Plain[int]
		m.Store(1, 1)
		model.Parallel(func() {
			data.Set(1)
			m.Delete(1)
		}, func() {
			m.Store(2, 2)
		}, func() {
			if _, ok := m.Load(1); !ok {
				data.Get()
			}
		})
	})
}
