//go:build kernsync_model

package seqlock

import (
	"testing"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/model"
)

func TestModelCount(t *testing.T) {
	model.Check(t, model.Bounds{Preemptions: 3, Weak: 2}, func() {
		var c Count
		var a, b arch.Uint32
		c.count.WriteOnce(^uint64(1)) // about to wrap
		model.Parallel(func() {
			c.WriteBegin()
			a.WriteOnce(1)
			b.WriteOnce(1)
			c.WriteEnd()
		}, func() {
			s := c.ReadBegin()
			x, y := a.ReadOnce(), b.ReadOnce()
			model.Assert(c.ReadRetry(s) || x == y, "torn snapshot %d, %d", x, y)
		})
	})
}

func TestModelInvalidate(t *testing.T) {
	model.Check(t, model.Bounds{}, func() {
		var c Count
		var a arch.Uint32
		model.Parallel(func() {
			a.WriteOnce(1)
			c.Invalidate()
		}, func() {
			s := c.ReadBegin()
			model.Assert(s == Seq{} || a.ReadOnce() == 1, "a later read missed the store")
		})
		model.Assert(c.ReadRetry(Seq{}), "an earlier read need not retry")
	})
}

func TestModelLockExcludesWritersAndExclusiveReaders(t *testing.T) {
	model.Check(t, model.Bounds{}, func() {
		var l Lock
		var data model.Plain[int]
		model.Parallel(func() {
			l.WriteLock()
			data.Set(1)
			l.WriteUnlock()
		}, func() {
			l.ReadLockExcl()
			data.Get()
			l.ReadUnlockExcl()
		})
	})
}

type modelPair [2]uintptr

type modelValue interface {
	Load() modelPair
	Store(modelPair)
	Update(func(modelPair) modelPair)
}

func TestModelValueAndLatch(t *testing.T) {
	for name, newValue := range map[string]func() modelValue{
		"Value": func() modelValue { return new(Value[modelPair]) },
		"Latch": func() modelValue { return new(Latch[modelPair]) },
	} {
		t.Run(name+"-reader", func(t *testing.T) {
			model.Check(t, model.Bounds{Weak: 2}, func() {
				v := newValue()
				var referent model.Plain[int]
				model.Parallel(func() {
					referent.Set(1)
					v.Store(modelPair{1, 1})
					v.Store(modelPair{2, 2})
				}, func() {
					first, second := v.Load(), v.Load()
					model.Assert(first[0] == first[1] && second[0] == second[1], "torn snapshot in %v, %v", first, second)
					model.Assert(first[0] <= second[0], "went back from %v to %v", first, second)
					if first[0] > 0 {
						referent.Get()
					}
				})
			})
		})
		t.Run(name+"-writers", func(t *testing.T) {
			model.Check(t, model.Bounds{Random: 3000}, func() {
				v := newValue()
				add := func() { v.Update(func(p modelPair) modelPair { return modelPair{p[0] + 1, p[1] + 1} }) }
				model.Parallel(add, add, func() {
					p := v.Load()
					model.Assert(p[0] == p[1], "torn snapshot %v", p)
				})
				model.Assert(v.Load() == modelPair{2, 2}, "an update was lost")
			})
		})
	}
}
