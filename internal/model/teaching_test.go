//go:build kernsync_model

package model_test

import (
	"testing"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/model"
)

// oneSlotFifo passes two elements through a ring of one. Each side executes the
// given fence between reading the other's counter and using the slot, and between
// using the slot and moving its own counter.
func oneSlotFifo(producerBefore, producerAfter, consumerBefore, consumerAfter func()) func() {
	return func() {
		var in, out arch.Uint32
		var slot model.Plain[uint32]
		model.Parallel(func() {
			for n := uint32(0); n < 2 && out.ReadOnce() == n; n++ {
				producerBefore()
				slot.Set(n)
				producerAfter()
				in.WriteOnce(n + 1)
			}
		}, func() {
			if in.ReadOnce() > 0 {
				consumerBefore()
				slot.Get()
				consumerAfter()
				out.WriteOnce(1)
			}
		})
	}
}

func nothing() {}

// The kernel's kfifo has one write barrier on each side, and no other.
func TestModelKfifoWithOnlyWriteBarriers(t *testing.T) {
	t.Run("the consumer reads a slot too early", func(t *testing.T) {
		expectFailure(t, "data race: T2's read", oneSlotFifo(nothing, arch.SmpWmb, nothing, arch.SmpWmb))
	})
	t.Run("the producer overwrites a slot too early", func(t *testing.T) {
		expectFailure(t, "data race: T1's write", oneSlotFifo(arch.SmpMb, arch.SmpWmb, arch.SmpRmb, arch.SmpWmb))
	})
	t.Run("the barriers of Linux 2.6.24 suffice", func(t *testing.T) {
		model.Check(t, model.Bounds{}, oneSlotFifo(arch.SmpMb, arch.SmpWmb, arch.SmpRmb, arch.SmpMb))
	})
}

func seqlockWith(readFence func()) func() {
	return func() {
		var count, a, b arch.Uint32
		model.Parallel(func() {
			count.WriteOnce(1)
			arch.SmpWmb()
			a.WriteOnce(1)
			b.WriteOnce(1)
			count.StoreRelease(2)
		}, func() {
			begin := count.LoadAcquire()
			x, y := a.ReadOnce(), b.ReadOnce()
			readFence()
			if begin%2 == 0 && count.LoadAcquire() == begin { // an acquire here is no substitute
				model.Assert(x == y, "torn snapshot %d, %d", x, y)
			}
		})
	}
}

func TestModelSeqlockWithoutItsReadFence(t *testing.T) {
	t.Run("without", func(t *testing.T) { expectFailure(t, "torn snapshot", seqlockWith(nothing)) })
	t.Run("with", func(t *testing.T) { model.Check(t, model.Bounds{}, seqlockWith(arch.SmpRmb)) })
}
