package rcu

import (
	"iter"

	"github.com/kernsync/kernsync/spinlock"
)

// A Map is a hash table whose lookups take no lock and write nothing. Anyone may call any
// method. A writer locks one bucket, and waits while the table grows or shrinks; lookups carry
// on meanwhile. The zero value is empty. It must not be copied after first use.
//
// Each method takes effect at one instant, as [sync.Map]'s do, and a write is ordered before
// any read that sees it. A lookup needs a read section only if updaters retire what the values
// refer to.
//
// Keys other than integers and strings are hashed by [hash/maphash.Comparable].
// Under the purego build tag, Go 1.26's version of that allocates, and panics on a key that
// is or holds a nil interface.
type Map[K comparable, V any] struct {
	table    Pointer[table[K, V]]
	resizing spinlock.Mutex
}

// Load returns the value for key, and whether there is one. It never waits.
func (m *Map[K, V]) Load(key K) (value V, ok bool) {
	if t := m.table.Dereference(); t != nil {
		hash := t.hash(key)
		if _, _, e := t.bucket(hash).find(hash, key); e != nil {
			return e.value, true
		}
	}
	return value, false
}

// Store sets the value for key.
func (m *Map[K, V]) Store(key K, value V) { m.put(key, value, true) }

// Swap sets the value for key, and returns the previous one and whether there was one.
func (m *Map[K, V]) Swap(key K, value V) (previous V, loaded bool) { return m.put(key, value, true) }

// LoadOrStore returns the value for key and true, or else stores value and returns it and false.
func (m *Map[K, V]) LoadOrStore(key K, value V) (actual V, loaded bool) {
	if actual, loaded = m.Load(key); !loaded {
		if actual, loaded = m.put(key, value, false); !loaded {
			actual = value
		}
	}
	return actual, loaded
}

func (m *Map[K, V]) put(key K, value V, replace bool) (previous V, loaded bool) {
	t, head, hash := m.lock(key)
	if b, i, old := head.find(hash, key); old != nil {
		if replace {
			b.entries[i].Assign(newEntry(key, value))
		}
		head.lock.Unlock()
		return old.value, true
	}
	overflowed := head.add(hash, newEntry(key, value))
	t.keys.add(1)
	head.lock.Unlock()
	if overflowed {
		m.fit(t)
	}
	return previous, false
}

// LoadAndDelete removes key, and returns its value and whether it had one.
func (m *Map[K, V]) LoadAndDelete(key K) (value V, loaded bool) {
	if _, ok := m.Load(key); !ok {
		return value, false
	}
	t, head, hash := m.lock(key)
	b, i, old := head.find(hash, key)
	if old == nil {
		head.lock.Unlock()
		return value, false
	}
	emptied := b.remove(i)
	t.keys.add(-1)
	head.lock.Unlock()
	if emptied {
		m.fit(t)
	}
	return old.value, true
}

// Delete removes key.
func (m *Map[K, V]) Delete(key K) { m.LoadAndDelete(key) }

// Len returns the number of keys. It never waits, and is exact once the writers have stopped.
func (m *Map[K, V]) Len() int {
	if t := m.table.Dereference(); t != nil {
		return t.keys.sum()
	}
	return 0
}

// All yields every key that is there throughout, and may or may not yield others; none comes
// twice. A key's value is one that it had during the walk. It locks each bucket briefly, but not
// while it yields, so the loop's body may change the map.
func (m *Map[K, V]) All() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) { m.Range(yield) }
}

// Range calls f for what All yields, until f returns false.
func (m *Map[K, V]) Range(f func(key K, value V) bool) {
	t := m.table.Dereference()
	if t == nil {
		return
	}
	var room [8 * bucketSize]*entry[K, V] // no chain is this long but by a freak of hashing
	for i := range t.buckets {
		head := &t.buckets[i]
		head.lock.Lock()
		entries := head.appendTo(room[:0])
		head.lock.Unlock()
		for _, e := range entries {
			if !f(e.key, e.value) {
				return
			}
		}
	}
}

// Clear removes every key, even those such as NaN that are equal to none.
func (m *Map[K, V]) Clear() {
	m.resizing.Lock()
	defer m.resizing.Unlock()
	if t := m.table.Dereference(); t != nil {
		for i := range t.buckets {
			t.buckets[i].freeze()
		}
		m.table.Assign(nil)
	}
}

// lock returns key's bucket in the current table, locked.
func (m *Map[K, V]) lock(key K) (t *table[K, V], head *bucket[K, V], hash uint64) {
	for {
		if t = m.table.Dereference(); t == nil {
			m.table.CompareAndSwap(nil, newTable[K, V](1))
			continue
		}
		hash = t.hash(key)
		head = t.bucket(hash)
		head.lock.Lock()
		if !head.frozen {
			return t, head, hash
		}
		head.lock.Unlock()
		m.awaitResize()
	}
}

func (m *Map[K, V]) awaitResize() {
	m.resizing.Lock()
	defer m.resizing.Unlock()
}

// fit replaces a table that has become too full or too empty. The old one is frozen bucket by
// bucket and never cleared, so it stays right for every lookup that began in it.
func (m *Map[K, V]) fit(old *table[K, V]) {
	if old.suits(old.keys.sum()) {
		return
	}
	m.resizing.Lock()
	defer m.resizing.Unlock()
	if m.table.Dereference() == old {
		m.table.Assign(old.moveTo(newTable[K, V](old.keys.sum())))
	}
}
