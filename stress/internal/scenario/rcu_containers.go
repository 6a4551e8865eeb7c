package scenario

import (
	"iter"
	"slices"

	"github.com/kernsync/kernsync/rcu"
	"github.com/kernsync/kernsync/stress/internal/torture"
)

const (
	// residents are in a container throughout, though their versions change. They are
	// numbered from 0, and the visitors that come and go are negative.
	residents        = 16
	containerWriters = 2
)

// An occupant is a container's value.
type occupant struct {
	id       int
	version  uint64
	checksum uint64
}

func newOccupant(id int, version uint64) occupant {
	return occupant{id, version, scramble(uint64(id)<<32 + version + 1)}
}

// A census is the latest version of each resident that one worker has seen.
type census [residents]uint64

func (c *census) note(w *torture.Worker, o occupant) {
	if o != newOccupant(o.id, o.version) {
		w.Fatalf("torn value: %+v", o)
	}
	if o.id < 0 {
		return
	}
	if o.version < c[o.id] {
		w.Fatalf("stale value: resident %d at version %d, after %d", o.id, o.version, c[o.id])
	}
	c[o.id] = o.version
}

// ownResident picks one of those that only this writer changes.
func ownResident(w *torture.Worker, writer int) int {
	return w.Rand.IntN(residents/containerWriters)*containerWriters + writer
}

type occupantElement = *rcu.Element[occupant]

type occupantList interface {
	PushFront(occupant) occupantElement
	PushBack(occupant) occupantElement
	Remove(occupantElement) bool
	Replace(occupantElement, occupant) occupantElement
	All() iter.Seq[occupant]
}

// listWalks checks that every walk meets each resident once and in order.
func listWalks[L occupantList](newList func() L) torture.Setup {
	return func(t *torture.Trial) {
		list := newList()
		var elements [residents]occupantElement
		for id := range elements {
			elements[id] = list.PushBack(newOccupant(id, 0))
		}
		for writer := range containerWriters {
			t.Go(1, func(w *torture.Worker) {
				for w.Running() {
					front, back := list.PushFront(newOccupant(-1, 0)), list.PushBack(newOccupant(-1, 0))
					id := ownResident(w, writer)
					elements[id] = list.Replace(elements[id], newOccupant(id, elements[id].Value().version+1))
					w.Dawdle()
					if elements[id] == nil || !list.Remove(front) || !list.Remove(back) {
						w.Fatalf("lost element: Replace or Remove did not find one that was in the list")
					}
					w.Did(1)
				}
			})
		}
		t.Go(t.Workers()-containerWriters, func(w *torture.Worker) {
			for seen := new(census); w.Running(); w.Did(1) {
				walkList(w, list, seen)
			}
		})
	}
}

func walkList(w *torture.Worker, list occupantList, seen *census) {
	next := 0
	for o := range list.All() {
		if seen.note(w, o); o.id == next {
			next++
		} else if o.id >= 0 {
			w.Fatalf("broken walk: met resident %d, want %d", o.id, next)
		}
		w.Dawdle()
	}
	if next != residents {
		w.Fatalf("broken walk: ended after %d of %d residents", next, residents)
	}
}

type occupantMap interface {
	Load(int) (occupant, bool)
	Swap(int, occupant) (occupant, bool)
	LoadOrStore(int, occupant) (occupant, bool)
	LoadAndDelete(int) (occupant, bool)
	All() iter.Seq2[int, occupant]
}

// mapLookups checks that no resident is missed, and no write lost, while crowds of visitors
// make the table grow and shrink.
func mapLookups[M occupantMap](newMap func() M) torture.Setup {
	return func(t *torture.Trial) {
		m := newMap()
		for id := range residents {
			m.LoadOrStore(id, newOccupant(id, 0))
		}
		for writer := range containerWriters {
			t.Go(1, func(w *torture.Worker) {
				for written := new(census); w.Running(); {
					hostVisitors(w, m, writer, written)
				}
			})
		}
		t.Go(t.Workers()-containerWriters, func(w *torture.Worker) {
			for seen := new(census); w.Running(); w.Did(1) {
				id := w.Rand.IntN(residents)
				o, ok := m.Load(id)
				if !ok || o.id != id {
					w.Fatalf("missed key: Load(%d) = %+v, %v", id, o, ok)
				}
				if seen.note(w, o); w.OneIn(256) {
					walkMap(w, m, seen)
				}
			}
		})
	}
}

func hostVisitors(w *torture.Worker, m occupantMap, writer int, written *census) {
	crowd := make([]occupant, 1<<w.Rand.IntN(11))
	for i := range crowd {
		crowd[i] = newOccupant(^(i*containerWriters + writer), w.Rand.Uint64())
		if o, loaded := m.LoadOrStore(crowd[i].id, crowd[i]); loaded {
			w.Fatalf("lost write: %+v is back after its deletion", o)
		}
		id := ownResident(w, writer)
		if o, _ := m.Swap(id, newOccupant(id, written[id]+1)); o != newOccupant(id, written[id]) {
			w.Fatalf("lost write: resident %d was %+v, want version %d", id, o, written[id])
		}
		written[id]++
	}
	for _, visitor := range crowd {
		if o, _ := m.LoadAndDelete(visitor.id); o != visitor {
			w.Fatalf("lost write: deleted %+v, want %+v", o, visitor)
		}
	}
	w.Did(3 * len(crowd))
}

func walkMap(w *torture.Worker, m occupantMap, seen *census) {
	var times [residents]int
	for id, o := range m.All() {
		if seen.note(w, o); id >= 0 {
			times[id]++
		}
	}
	for id, n := range times {
		if n != 1 {
			w.Fatalf("broken walk: met resident %d %d times", id, n)
		}
	}
}

type countMap interface {
	Load(int) (int, bool)
	Compute(int, func(int, bool) (int, bool)) (int, bool)
	CompareAndSwap(key, old, new int) bool
	Len() int
}

// mapUpdates has several goroutines count each key up and then down again. A key goes when its count
// is 0, so the table grows and shrinks, and must end empty.
func mapUpdates[M countMap](newMap func() M) torture.Setup {
	const goroutines = 3
	return func(t *torture.Trial) {
		t.Go(t.Workers()/goroutines, func(w *torture.Worker) {
			for w.Running() {
				m, keys := newMap(), 1<<w.Rand.IntN(9)
				upAndDown := func(w *torture.Worker) {
					for i := range 2 * keys {
						addToCount(w, m, i%keys, 1-i/keys*2)
					}
				}
				w.Together(slices.Repeat([]func(*torture.Worker){upAndDown}, goroutines)...)
				if m.Len() != 0 {
					w.Fatalf("lost write: %d of %d counts did not return to 0", m.Len(), keys)
				}
				w.Did(2 * keys * goroutines)
			}
		})
	}
}

func addToCount(w *torture.Worker, m countMap, key, delta int) {
	if old, ok := m.Load(key); ok && old+delta > 0 && w.OneIn(2) {
		if w.Dawdle(); m.CompareAndSwap(key, old, old+delta) {
			return
		}
	}
	calls := 0
	count, _ := m.Compute(key, func(old int, _ bool) (int, bool) {
		calls++
		w.Dawdle()
		return old + delta, old+delta != 0
	})
	if count < 0 || calls != 1 {
		w.Fatalf("lost write: key %d counts %d after %d calls of f", key, count, calls)
	}
}
