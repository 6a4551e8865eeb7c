//go:build kernsync_model

package kref

import (
	"testing"

	"github.com/kernsync/kernsync/internal/model"
)

func TestModelReleaseRunsOnceAndLast(t *testing.T) {
	model.Check(t, model.Bounds{Preemptions: 3, Weak: 2}, func() {
		var r Ref
		var fields [3]model.Plain[int]
		releases := 0
		use := func(i int) {
			fields[i].Set(1)
			r.Put(func() {
				releases++
				for i := range fields {
					fields[i].Set(0)
				}
			})
		}
		r.Init()
		r.Get()
		model.Parallel(func() { use(0) }, func() { use(1) }, func() {
			if r.GetUnlessZero() {
				use(2)
			}
		})
		model.Assert(releases == 1 && r.Count() == 0, "%d releases, count %d", releases, r.Count())
	})
}
