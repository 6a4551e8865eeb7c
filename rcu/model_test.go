//go:build kernsync_model

package rcu

import (
	"testing"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/model"
)

type modelObject struct{ live model.Plain[bool] }

func newModelObject() *modelObject {
	o := new(modelObject)
	o.live.Set(true)
	return o
}

// retireUnder replaces an object and retires it after a grace period, while each
// reader uses it in a section.
func retireUnder(gracePeriod func(retire func()), readers ...func(section func())) {
	var p Pointer[modelObject]
	old := newModelObject()
	p.Assign(old)
	threads := []func(){func() {
		p.Assign(newModelObject())
		gracePeriod(func() { old.live.Set(false) })
	}}
	for _, read := range readers {
		threads = append(threads, func() {
			read(func() { model.Assert(p.Dereference().live.Get(), "a reader saw a retired object") })
		})
	}
	model.Parallel(threads...)
}

// seenWhole checks that if any of a section precedes a grace period, all of it
// precedes what follows.
func seenWhole(synchronize func(), read func(section func())) {
	var x, y arch.Uint32
	model.Parallel(func() {
		read(func() {
			x.WriteOnce(1)
			y.WriteOnce(1)
		})
	}, func() {
		began := x.ReadOnce() == 1
		synchronize()
		model.Assert(!began || y.ReadOnce() == 1, "a section spans a grace period")
	})
}

func (t *Toy) modelRead(section func()) {
	t.ReadLock()
	section()
	t.ReadUnlock()
}

func TestModelToyRetires(t *testing.T) {
	model.Check(t, model.Bounds{}, func() {
		var toy Toy
		retireUnder(func(retire func()) {
			toy.Synchronize()
			retire()
		}, toy.modelRead, toy.modelRead)
	})
}

func TestModelToySectionIsSeenWhole(t *testing.T) {
	model.Check(t, model.Bounds{Preemptions: 3, Weak: 2}, func() {
		var toy Toy
		seenWhole(toy.Synchronize, toy.modelRead)
	})
}
