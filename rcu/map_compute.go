package rcu

// Compute calls f once, with key's value and whether it has one. If f keeps its result, that becomes the
// value; if not, key is removed. Compute returns what a Load would then. No other write to key comes in
// between, since f runs with key's bucket locked. So f should be short, and must call none of the map's
// methods but Load and Len. If it panics, the map is unchanged.
func (m *Map[K, V]) Compute(key K, f func(old V, loaded bool) (new V, keep bool)) (value V, ok bool) {
	m.change(key, func(old *entry[K, V]) *entry[K, V] {
		var was V
		if old != nil {
			was = old.value
		}
		if result, keep := f(was, old != nil); keep {
			value, ok = result, true
			return newEntry(key, result)
		}
		return nil
	})
	return value, ok
}

// CompareAndSwap sets the value for key to new if it is old, and reports whether it did. As in a
// [sync.Map], it panics if the two values cannot be compared.
func (m *Map[K, V]) CompareAndSwap(key K, old, new V) (swapped bool) {
	return m.changeIfEqual(key, old, func() *entry[K, V] { return newEntry(key, new) })
}

// CompareAndDelete removes key if its value is old, and reports whether it did. It compares as
// CompareAndSwap does.
func (m *Map[K, V]) CompareAndDelete(key K, old V) (deleted bool) {
	return m.changeIfEqual(key, old, func() *entry[K, V] { return nil })
}

func (m *Map[K, V]) changeIfEqual(key K, want V, replacement func() *entry[K, V]) (changed bool) {
	if value, ok := m.Load(key); !ok || !equal(value, want) {
		return false
	}
	m.change(key, func(old *entry[K, V]) *entry[K, V] {
		if changed = old != nil && equal(old.value, want); changed {
			return replacement()
		}
		return old
	})
	return changed
}

// equal goes through interfaces, since V need not be comparable for the other methods.
func equal[V any](a, b V) bool { return any(a) == any(b) }

// change replaces key's entry with the one that choose returns. Either may be nil.
func (m *Map[K, V]) change(key K, choose func(old *entry[K, V]) *entry[K, V]) {
	t, head, hash := m.lock(key)
	mayMisfit := false
	defer func() {
		if head.lock.Unlock(); mayMisfit {
			m.fit(t)
		}
	}()
	b, i, old := head.find(hash, key)
	switch e := choose(old); {
	case e == old:
	case old == nil:
		mayMisfit = head.add(hash, e)
		t.keys.add(1)
	case e == nil:
		mayMisfit = b.remove(i)
		t.keys.add(-1)
	default:
		b.entries[i].Assign(e)
	}
}
