package rcu

import (
	"github.com/kernsync/kernsync/internal/park"
	"github.com/kernsync/kernsync/internal/race"
)

// A registry lists a Domain's open Readers. The race detector sees neither its lock nor its
// links, or opening and closing Readers would hide the races between their goroutines.
type registry struct {
	mu    park.Mutex
	first *Reader
}

func (g *registry) lock() {
	race.Disable()
	g.mu.Lock()
	race.Enable()
}

func (g *registry) unlock() {
	race.Disable()
	g.mu.Unlock()
	race.Enable()
}

//go:norace
func (g *registry) add(r *Reader) {
	g.lock()
	defer g.unlock()
	if g.first != nil {
		g.first.prev = r
	}
	r.next, g.first = g.first, r
}

//go:norace
func (g *registry) remove(r *Reader) {
	g.lock()
	defer g.unlock()
	if r.next != nil {
		r.next.prev = r.prev
	}
	if r.prev != nil {
		r.prev.next = r.next
	} else {
		g.first = r.next
	}
	r.prev, r.next = nil, nil
}

// sight appends the Readers that are in a section.
//
//go:norace
func (g *registry) sight(seen []sighting) []sighting {
	g.lock()
	defer g.unlock()
	for r := g.first; r != nil; r = r.next {
		// Acquire: the end of its last section before the caller's reclaiming. Pairs with
		// Reader.Lock and Unlock.
		if state := r.state.LoadAcquire(); inSection(state) {
			seen = append(seen, sighting{r, state})
		}
	}
	return seen
}

// A sighting is a Reader that was seen in a section.
type sighting struct {
	reader *Reader
	state  uint64
}

func (s sighting) hasLeft() bool {
	// Acquire: the end of the section before the caller's reclaiming. Pairs with Reader.Unlock.
	now := s.reader.state.LoadAcquire()
	return !inSection(now) || now/oneSection != s.state/oneSection
}
