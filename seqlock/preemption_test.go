package seqlock

import (
	"runtime"
	"runtime/debug"
	"sync/atomic"
	"testing"
	"weak"

	"github.com/kernsync/kernsync/internal/testing/testkit"
)

// Readers are preempted at random points, and stay so while the value is replaced and
// collected. Whatever they then finish copying must not have been freed, even though
// Load would drop it.
func TestPreemptedCopyHoldsNoFreedPointer(t *testing.T) {
	testkit.SetProcs(t, 1)
	for range 1 + testkit.Scale(10) {
		var (
			rows     [4]payload[pointerRow] // one each, or another reader would keep the objects alive
			replaced atomic.Bool
			tasks    []func()
		)
		for i := range rows {
			watched := fill(&rows[i])
			tasks = append(tasks, func() {
				for j, p := range copyUntil(&replaced, &rows[i]) {
					if p != nil && p != watched[j].Value() {
						t.Errorf("word %d of a copy points to an object that was freed", j)
					}
				}
			})
		}
		testkit.Run(t, append(tasks, func() {
			runtime.Gosched() // until the readers have used up their time slices
			replaced.Store(true)
			for i := range rows {
				rows[i].store(pointerRow{})
			}
			collectByAllocating()
		})...)
	}
}

// copyUntil returns the copy that it was making when stop was set. Every other one is of an
// empty row, to wipe the last from the stack, where it would keep the objects alive.
func copyUntil(stop *atomic.Bool, p *payload[pointerRow]) pointerRow {
	sources := [2]*payload[pointerRow]{p, {}}
	for i := 0; ; i ^= 1 {
		if row := sources[i].load(); stop.Load() {
			return row
		}
	}
}

// A pointerRow is short enough for the compiler to copy through vector registers.
type pointerRow [64]*[4]uint64

// fill gives p the only strong references to a row of new objects.
//
//go:noinline
func fill(p *payload[pointerRow]) (watched []weak.Pointer[[4]uint64]) {
	var row pointerRow
	for i := range row {
		row[i] = new([4]uint64)
		watched = append(watched, weak.Make(row[i]))
	}
	p.store(row)
	return watched
}

var ballast []byte

// collectByAllocating is runtime.GC for a caller that would rather not give up its P.
func collectByAllocating() {
	defer debug.SetGCPercent(debug.SetGCPercent(1))
	var before, now debug.GCStats
	for debug.ReadGCStats(&before); now.NumGC <= before.NumGC; debug.ReadGCStats(&now) {
		ballast = make([]byte, 64<<10)
	}
}
