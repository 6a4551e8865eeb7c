package scenario

import (
	"runtime"
	"sync/atomic"

	"github.com/kernsync/kernsync/stress/internal/torture"
)

const (
	// rowPointers makes a row that the compiler copies through vector registers.
	rowPointers = 32
	// loadsPerTurn keeps a reader from yielding before its time slice is up, so that it is
	// preempted instead, most likely in a copy.
	loadsPerTurn = 1024
	// storesPerCollection is an average, and long enough for readers to meet the writer.
	storesPerCollection = 256
)

// A pointerRow holds the only pointers to its objects.
type pointerRow struct {
	version uint64
	objects [rowPointers]*stampedObject
}

// A stampedObject that is freed soon becomes part of a later row, with another stamp.
type stampedObject struct {
	stamp atomic.Uint64
	_     uint64 // the allocator packs smaller objects together, and frees them only together
}

func stampOf(version uint64, i int) uint64 { return scramble(version*rowPointers + uint64(i)) }

func pointerRowOf(version uint64) pointerRow {
	row := pointerRow{version: version}
	for i := range row.objects {
		row.objects[i] = new(stampedObject)
		row.objects[i].stamp.Store(stampOf(version, i))
	}
	return row
}

func (r *pointerRow) check(w *torture.Worker) {
	for i, o := range r.objects {
		if got, want := o.stamp.Load(), stampOf(r.version, i); got != want {
			w.Fatalf("freed too soon, or torn: object %d of version %d has stamp %#x, want %#x", i, r.version, got, want)
		}
	}
}

type pointerHolder interface {
	Load() pointerRow
	Store(pointerRow)
}

// collectedPointers checks readers against a writer that makes garbage of every row and
// collects it. A freed pointer in a copy that Load drops is not seen here, but by the
// collector, which then ends the process.
func collectedPointers[H pointerHolder](newHolder func() H) torture.Setup {
	return func(t *torture.Trial) {
		// Readers take two in turn, or their last copy would keep the next one's objects alive.
		holders := [2]H{newHolder(), newHolder()}
		holders[0].Store(pointerRowOf(1))
		holders[1].Store(pointerRowOf(2))
		t.Go(1, func(w *torture.Worker) {
			for version := uint64(3); w.Running(); version++ {
				holders[version%2].Store(pointerRowOf(version))
				if w.OneIn(storesPerCollection) {
					runtime.GC()
				}
				w.Did(1)
				w.Dawdle()
			}
		})
		t.Go(t.Workers()-1, func(w *torture.Worker) {
			for w.Running() {
				var row pointerRow
				for i := range loadsPerTurn {
					row = holders[i%2].Load()
				}
				w.Dawdle()
				row.check(w)
				w.Did(loadsPerTurn)
			}
		})
	}
}
