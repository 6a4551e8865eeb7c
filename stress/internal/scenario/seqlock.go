package scenario

import (
	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/seqlock"
	"github.com/kernsync/kernsync/stress/internal/torture"
)

var seqlockScenarios = []torture.Scenario{{
	Name:   "seqlock/count",
	Checks: "a read that a Count accepts is not torn",
	Setup:  countedReads(zero[seqlock.Count]),
}, {
	Name:   "seqlock/lock",
	Checks: "a Lock's writers exclude each other, and neither kind of read is torn",
	Setup:  lockedReads(zero[seqlock.Lock]),
}, {
	Name:   "seqlock/value-store",
	Checks: "a Value's snapshots are whole and never go back",
	Setup:  storedSnapshots(zero[seqlock.Value[snapshot]]),
}, {
	Name:   "seqlock/value-update",
	Checks: "competing Updates of a Value are neither lost nor seen in part",
	Setup:  updatedSnapshots(zero[seqlock.Value[snapshot]]),
}, {
	Name:   "seqlock/latch-store",
	Checks: "a Latch's snapshots are whole and never go back",
	Setup:  storedSnapshots(zero[seqlock.Latch[snapshot]]),
}, {
	Name:   "seqlock/latch-update",
	Checks: "competing Updates of a Latch are neither lost nor seen in part",
	Setup:  updatedSnapshots(zero[seqlock.Latch[snapshot]]),
}, {
	Name:   "seqlock/value-pointers",
	Checks: "the collector frees nothing that a reader has copied from a Value",
	Setup:  collectedPointers(zero[seqlock.Value[pointerRow]]),
}, {
	Name:   "seqlock/latch-pointers",
	Checks: "the collector frees nothing that a reader has copied from a Latch",
	Setup:  collectedPointers(zero[seqlock.Latch[pointerRow]]),
}}

type seqReader interface {
	ReadBegin() seqlock.Seq
	ReadRetry(seqlock.Seq) bool
}

type seqCount interface {
	seqReader
	WriteBegin()
	WriteEnd()
}

type seqLock interface {
	seqReader
	WriteLock()
	WriteUnlock()
	ReadLockExcl()
	ReadUnlockExcl()
}

// countedReads checks retrying readers against a single writer.
func countedReads[C seqCount](newCount func() C) torture.Setup {
	return func(t *torture.Trial) {
		count, cells := newCount(), new(row)
		t.Go(1, func(w *torture.Worker) { cells.keepWriting(w, count.WriteBegin, count.WriteEnd) })
		t.Go(t.Workers()-1, func(w *torture.Worker) { cells.keepReading(w, count) })
	}
}

// lockedReads checks retrying and exclusive readers against competing writers.
func lockedReads[L seqLock](newLock func() L) torture.Setup {
	return func(t *torture.Trial) {
		lock, cells := newLock(), new(row)
		t.Go(2, func(w *torture.Worker) { cells.keepWriting(w, lock.WriteLock, lock.WriteUnlock) })
		t.Go(t.Workers()-3, func(w *torture.Worker) { cells.keepReading(w, lock) })
		t.Go(1, func(w *torture.Worker) {
			for w.Running() {
				lock.ReadLockExcl()
				seen := cells.read(w)
				lock.ReadUnlockExcl()
				seen.check(w, "an exclusive reader")
				w.Did(1)
			}
		})
	}
}

// rowCells makes a row span cache lines.
const rowCells = 16

// A row is cells that are all equal, except during a write.
type row [rowCells]arch.Uint64

func (r *row) keepWriting(w *torture.Worker, begin, end func()) {
	for w.Running() {
		begin()
		pauseAt := w.Rand.IntN(rowCells)
		for i := range r {
			if i == pauseAt {
				w.Dawdle()
			}
			// Two writers at once would lose an increment in some cells only.
			r[i].WriteOnce(r[i].ReadOnce() + 1)
		}
		end()
		w.Did(1)
		w.Dawdle() // a writer that never pauses starves the readers
	}
}

func (r *row) keepReading(w *torture.Worker, guard seqReader) {
	for w.Running() {
		var seen rowCopy
		w.Await(func() bool {
			seq := guard.ReadBegin()
			seen = r.read(w)
			return !guard.ReadRetry(seq)
		})
		seen.check(w, "a retrying reader")
		w.Did(1)
	}
}

func (r *row) read(w *torture.Worker) (seen rowCopy) {
	pauseAt := w.Rand.IntN(rowCells)
	for i := range r {
		if i == pauseAt {
			w.Dawdle()
		}
		seen[i] = r[i].ReadOnce()
	}
	return seen
}

type rowCopy [rowCells]uint64

func (c rowCopy) check(w *torture.Worker, reader string) {
	for _, cell := range c {
		if cell != c[0] {
			w.Fatalf("torn snapshot: %s saw %v, want all equal", reader, c)
		}
	}
}
