package wait

import (
	"unsafe"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/inline"
	"github.com/kernsync/kernsync/internal/model"
)

// A Key names what a sleeper waits for: a word, and a tag that tells apart the
// sleepers on that word.
type Key struct {
	word unsafe.Pointer
	tag  uint32
}

// On returns the key for a word and a tag.
func On[T any](word *T, tag uint32) Key { return Key{unsafe.Pointer(word), tag} }

// Sleepers are kept in one table and not in the locks, which so stay a word or
// two long. With 100,000 asleep a bucket holds about a hundred.
const tableBits = 10

// Neighbouring tags, such as successive tickets, share a bucket and so its cache line.
const tagsPerBucket = 128

var table [1 << tableBits]bucket

type bucket struct {
	occupied    arch.Uint32 // 1 while the list is not empty
	mu          mutex
	first, last *sleeper
	clashes     clashes
	_           [16]byte // fills a cache line
}

type sleeper struct {
	key  Key
	next *sleeper
	parker
}

var sleepers Pool[sleeper]

func (k Key) bucket() *bucket {
	if model.Running() {
		return model.Global(&table[0]) // addresses differ from one execution to the next
	}
	const golden = 0x9e3779b97f4a7c15 // Knuth's multiplicative hash
	hash := uint32(uint64(uintptr(k.word)) * golden >> (64 - tableBits))
	return &table[(hash+k.tag/tagsPerBucket)%(1<<tableBits)]
}

// sleep inlines for the same reason as park.
func (k Key) sleep(barrier func(), ready func() bool) {
	inline.Do(func() {
		b, s := k.bucket(), sleepers.Get()
		s.arm()
		for b.enqueueUnless(barrier, ready, k, s) {
			s.park()
			if ready() {
				break
			}
		}
		sleepers.Put(s)
	})
}

func (k Key) wakeIfOccupied() {
	if b := k.bucket(); b.occupied.ReadOnce() != 0 {
		b.wake(k, true)
	}
}

//go:norace
func (b *bucket) enqueueUnless(barrier func(), ready func() bool, k Key, s *sleeper) (queued bool) {
	b.mu.lock()
	b.occupied.WriteOnce(1)
	if barrier != nil {
		barrier()
	}
	if queued = !ready(); queued {
		s.key = k
		if b.last == nil {
			b.first = s
		} else {
			b.last.next = s
		}
		b.last = s
	}
	b.unlock()
	return queued
}

//go:norace
func (b *bucket) wake(k Key, all bool) {
	b.mu.lock()
	woken := b.remove(k, all)
	b.unlock()
	for woken != nil {
		s := woken
		woken, s.next, s.key = s.next, nil, Key{}
		s.unpark()
	}
}

// remove unlinks the first sleeper on k, or all of them, and returns them as a list.
//
//go:norace
func (b *bucket) remove(k Key, all bool) (removed *sleeper) {
	var prev *sleeper
	for link := &b.first; *link != nil; {
		s := *link
		if s.key != k {
			prev, link = s, &s.next
			continue
		}
		if b.last == s {
			b.last = prev
		}
		*link, s.next, removed = s.next, removed, s
		if !all {
			break
		}
	}
	return removed
}

//go:norace
func (b *bucket) unlock() {
	if b.first == nil {
		b.occupied.WriteOnce(0)
	}
	b.mu.unlock()
}
