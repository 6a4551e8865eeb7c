package rcu

import (
	"hash/maphash"
	"math/bits"
	"math/rand/v2"
	"reflect"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/inline"
	"github.com/kernsync/kernsync/internal/model"
	"github.com/kernsync/kernsync/percpu"
	"github.com/kernsync/kernsync/spinlock"
)

// A table is the buckets of a Map, at one size.
type table[K comparable, V any] struct {
	buckets  []bucket[K, V] // a power of two of them
	seed     maphash.Seed
	salt     [2]uint64 // the seed for integers and short strings
	integers bool
	strings  bool
	keys     keyCount
}

// A bucket fills one cache line, as in David, Guerraoui and Trigonakis's CLHT. A byte of each
// entry's hash lets a lookup skip the entries that cannot match, so it seldom reads more than the
// bucket and one entry.
type bucket[K comparable, V any] struct {
	lock    spinlock.TAS // in the first of a chain, for all of it
	frozen  bool         // likewise: the table is being replaced
	tags    arch.Uint64  // a byte for each entry; 0 where there is none
	entries [bucketSize]Pointer[entry[K, V]]
	next    Pointer[bucket[K, V]]
}

const bucketSize = 5

// An entry never changes: a new value gets a new entry.
type entry[K comparable, V any] struct {
	key   K
	value V
}

func newEntry[K comparable, V any](key K, value V) *entry[K, V] {
	e := &entry[K, V]{key, value}
	if model.Enabled {
		model.Write(e)
	}
	return e
}

// newTable returns a table with one or two keys for each bucket.
func newTable[K comparable, V any](keys int) *table[K, V] {
	t := &table[K, V]{
		buckets:  make([]bucket[K, V], 1<<bits.Len(uint(max(keys-1, 0)/2))),
		seed:     maphash.MakeSeed(),
		salt:     [2]uint64{rand.Uint64(), rand.Uint64()},
		integers: isWordInteger[K](),
		strings:  reflect.TypeFor[K]().Kind() == reflect.String,
	}
	if len(t.buckets) >= bucketsWorthSharing {
		t.keys.shares = new(percpu.Counter)
	}
	return t
}

// suits leaves a wide band around newTable's choice, so that a steady size causes no resizing. At
// the top, one chain in seven has a second bucket.
func (t *table[K, V]) suits(keys int) bool {
	return len(t.buckets)/4 <= keys && keys <= len(t.buckets)*7/2
}

func (t *table[K, V]) bucket(hash uint64) *bucket[K, V] {
	return &t.buckets[hash&uint64(len(t.buckets)-1)]
}

// moveTo freezes t and copies its entries to a table that is not yet published.
func (t *table[K, V]) moveTo(to *table[K, V]) *table[K, V] {
	var entries []*entry[K, V]
	moved := 0
	for i := range t.buckets {
		head := &t.buckets[i]
		head.freeze()
		entries = head.appendTo(entries[:0])
		for _, e := range entries {
			hash := to.hash(e.key)
			to.bucket(hash).add(hash, e)
		}
		moved += len(entries)
	}
	to.keys.add(moved)
	return to
}

// freeze waits for the chain's writer, and turns all later ones away.
func (b *bucket[K, V]) freeze() {
	b.lock.Lock()
	b.frozen = true
	b.lock.Unlock()
}

func tagOf(hash uint64) uint64 { return hash>>56 | 0x80 }

// matches sets the top bit of each byte of tags that equals tag, and now and then of another.
func matches(tags, tag uint64) uint64 {
	const ones = 0x0101010101 // one for each entry
	x := tags ^ tag*ones
	return (x - ones) &^ x & (ones << 7)
}

// find returns key's entry, or nil, and where in the chain it is. It needs no lock.
func (b *bucket[K, V]) find(hash uint64, key K) (_ *bucket[K, V], i int, e *entry[K, V]) {
	inline.Do(func() {
		for ; b != nil; b = b.next.Dereference() {
			// Acquire: a miss before the caller's accesses, as it may be seeing a deletion. Pairs
			// with remove.
			for m := matches(b.tags.LoadAcquire(), tagOf(hash)); m != 0; m &= m - 1 {
				i = bits.TrailingZeros64(m) / 8
				e = b.entries[i].Dereference()
				if model.Enabled && e != nil {
					model.Read(e)
				}
				if e != nil && e.key == key {
					return
				}
			}
		}
		e = nil
	})
	return b, i, e
}

// add reports whether the chain had to grow. A tag comes before its entry and goes after it, so
// the store of the entry is the instant at which a key comes or goes.
func (b *bucket[K, V]) add(hash uint64, e *entry[K, V]) (grew bool) {
	for ; ; b = b.next.Dereference() {
		tags := b.tags.ReadOnce()
		if free := matches(tags, 0); free != 0 {
			i := bits.TrailingZeros64(free) / 8 // the lowest match is never false
			b.tags.WriteOnce(tags | tagOf(hash)<<(8*i))
			b.entries[i].Assign(e)
			return grew
		}
		if grew = b.next.Dereference() == nil; grew {
			b.next.Assign(new(bucket[K, V]))
		}
	}
}

// remove reports whether that left the bucket empty.
func (b *bucket[K, V]) remove(i int) (emptied bool) {
	b.entries[i].Assign(nil)
	tags := b.tags.ReadOnce() &^ (0xff << (8 * i))
	// Release: the caller's accesses before the deletion shows. Pairs with find.
	b.tags.StoreRelease(tags)
	return tags == 0
}

func (b *bucket[K, V]) appendTo(entries []*entry[K, V]) []*entry[K, V] {
	for ; b != nil; b = b.next.Dereference() {
		for i := range b.entries {
			if e := b.entries[i].Dereference(); e != nil {
				entries = append(entries, e)
			}
		}
	}
	return entries
}
