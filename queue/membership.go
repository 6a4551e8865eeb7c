package queue

import (
	"slices"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/model"
)

// Subscribe returns a new Subscriber, which sees an item only once those that it comes after are done with
// it. If one of them leaves, it comes after those that that one came after. Anyone may call it, and it
// waits only for a send that is halfway through. It panics if one of after is nil or belongs to another
// Broadcast.
func (b *Broadcast[T]) Subscribe(after ...*Subscriber[T]) *Subscriber[T] {
	for _, leader := range after {
		if leader == nil || leader.from != b {
			panic("queue: Subscribe after a Subscriber that is not this Broadcast's")
		}
	}
	s := &Subscriber[T]{from: b}
	b.add(s, after)
	b.sweepAfterChange()
	return s
}

func (b *Broadcast[T]) add(s *Subscriber[T], after []*Subscriber[T]) {
	b.mu.Lock()
	defer b.mu.Unlock()
	older := b.firstSubscriber()
	if model.Enabled {
		model.Write(s)
	}
	leaders := stillListed(after)
	s.leaders.store(leaders)
	for _, leader := range leaders {
		leader.followers.add(s)
	}
	// An update, not a load, so that whoever receives a later item sees that it is followed.
	start := b.tail.word.Add(0) &^ closed
	s.received.WriteOnce(start)
	s.done.WriteOnce(start)
	s.listed = true
	s.older.WriteOnce(older)
	if older != nil {
		older.newer = s
	}
	relink(&b.newest, older, s)
}

// stillListed replaces each subscriber that has left by its leaders, and drops repeats.
func stillListed[T any](subscribers []*Subscriber[T]) (listed []*Subscriber[T]) {
	seen := make(map[*Subscriber[T]]bool)
	for todo := slices.Clone(subscribers); len(todo) > 0; todo = todo[1:] {
		s := todo[0]
		if seen[s] {
			continue
		}
		seen[s] = true
		if s.listed {
			listed = append(listed, s)
		} else {
			todo = append(todo, s.leaders.load()...)
		}
	}
	return listed
}

// remove takes s off every list, hands its leaders on to its followers, and returns those.
func (b *Broadcast[T]) remove(s *Subscriber[T]) (followers []*Subscriber[T]) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if !s.listed {
		return nil
	}
	b.unlist(s)
	followers = s.followers.load()
	for _, f := range followers {
		before := f.leaders.load()
		now := stillListed(before)
		for _, leader := range now {
			if !slices.Contains(before, leader) {
				leader.followers.add(f)
			}
		}
		f.leaders.store(now)
	}
	for _, leader := range s.leaders.load() {
		leader.followers.remove(s)
	}
	s.followers.store(nil)
	return followers
}

func (b *Broadcast[T]) unlist(s *Subscriber[T]) {
	older, link := s.older.ReadOnce(), &b.newest
	if s.newer != nil {
		link = &s.newer.older
	}
	relink(link, s, older)
	if older != nil {
		older.newer = s.newer
	}
	s.listed, s.newer = false, nil
	if b.laggard.ReadOnce() == s {
		b.watch(older) // the sweep goes on from there
	}
}

// A subscriberSet is changed under the Broadcast's lock, and read without it.
type subscriberSet[T any] struct {
	members arch.Pointer[[]*Subscriber[T]] // nil if there are none
}

func (set *subscriberSet[T]) isEmpty() bool { return set.members.ReadOnce() == nil }

//go:norace
func (set *subscriberSet[T]) load() []*Subscriber[T] {
	if members := follow(&set.members); members != nil {
		return *members
	}
	return nil
}

func (set *subscriberSet[T]) store(members []*Subscriber[T]) {
	var published *[]*Subscriber[T]
	if len(members) > 0 {
		published = &members
		if model.Enabled {
			model.Write(published)
		}
	}
	// Release: the members, and all that a leader did before it left, before the pointer. Pairs with load.
	set.members.StoreRelease(published)
}

// add writes only beyond what any reader has.
func (set *subscriberSet[T]) add(s *Subscriber[T]) { set.store(append(set.load(), s)) }

func (set *subscriberSet[T]) remove(s *Subscriber[T]) {
	members := set.load()
	i := slices.Index(members, s)
	set.store(slices.Concat(members[:i], members[i+1:]))
}
