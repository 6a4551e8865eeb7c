package scenario

import (
	"strconv"

	"github.com/kernsync/kernsync/stress/internal/torture"
)

const snapshotWriters = 2

// A tally counts the writes of each writer.
type tally [snapshotWriters]uint64

func (t tally) total() (sum uint64) {
	for _, writes := range t {
		sum += writes
	}
	return sum
}

// A snapshot follows entirely from its tally, so any mixture of two shows. It
// spans cache lines and holds a pointer.
type snapshot struct {
	writes tally
	words  [8]uint64
	label  string
}

func snapshotOf(writes tally) snapshot {
	s := snapshot{writes: writes, label: strconv.FormatUint(writes.total(), 10)}
	for i := range s.words {
		s.words[i] = scramble(writes.total() + uint64(i))
	}
	return s
}

// A register holds one snapshot for many readers.
type register interface {
	Load() snapshot
	Store(snapshot)
	Update(func(snapshot) snapshot)
}

// storedSnapshots checks readers against one writer that calls Store.
func storedSnapshots[R register](newRegister func() R) torture.Setup {
	return func(t *torture.Trial) {
		r := newRegister()
		addSnapshotReaders(t, r)
		t.Go(1, func(w *torture.Worker) {
			for n := uint64(1); w.Running(); n++ {
				r.Store(snapshotOf(tally{n}))
				if got := r.Load().writes.total(); got != n {
					w.Fatalf("lost write: loaded version %d after storing %d", got, n)
				}
				w.Did(1)
				w.Dawdle()
			}
		})
	}
}

// updatedSnapshots checks readers against writers that compete in Update, and
// that no writer's update is lost to another's.
func updatedSnapshots[R register](newRegister func() R) torture.Setup {
	return func(t *torture.Trial) {
		r := newRegister()
		addSnapshotReaders(t, r)
		for writer := range snapshotWriters {
			t.Go(1, func(w *torture.Worker) { updateSnapshots(w, r, writer) })
		}
	}
}

func updateSnapshots(w *torture.Worker, r register, writer int) {
	for made := uint64(0); w.Running(); made++ {
		var found uint64
		r.Update(func(old snapshot) snapshot {
			found = old.writes[writer]
			w.Dawdle()
			old.writes[writer]++
			return snapshotOf(old.writes)
		})
		if found != made {
			w.Fatalf("lost write: a writer found %d of its %d updates", found, made)
		}
		w.Did(1)
		w.Dawdle()
	}
}

// addSnapshotReaders stores the first snapshot and adds readers that check each
// one they load is whole and no older than the last.
func addSnapshotReaders(t *torture.Trial, r register) {
	r.Store(snapshotOf(tally{}))
	t.Go(t.Workers()-1, func(w *torture.Worker) {
		var latest uint64
		for w.Running() {
			got := r.Load()
			if want := snapshotOf(got.writes); got != want {
				w.Fatalf("torn snapshot: loaded %+v, want %+v", got, want)
			}
			if got.writes.total() < latest {
				w.Fatalf("stale snapshot: loaded version %d after %d", got.writes.total(), latest)
			}
			latest = got.writes.total()
			w.Did(1)
		}
	})
}
