package wait

import (
	"sync/atomic"

	"github.com/kernsync/kernsync/internal/race"
)

// A Stride is how long one side of a queue stays away once it has caught up with the other. The
// longer, the fewer cache lines the two fight over, but the longer an item can lie. So it grows only
// while the other side is working flat out, and falls back at once. The zero value is ready to use,
// by any number of goroutines. It steers only speed, so it is no cell.
type Stride struct {
	doublings atomic.Int32
	capacity  int // 0 if the queue has none
}

// Bound says, before first use, how much the queue holds.
func (s *Stride) Bound(capacity int) { s.capacity = capacity }

const (
	// About a microsecond: a few cache misses, and some hundred cheap items.
	stayAwayRounds = 64
	// About 10 µs in all, which a ring of 1,024 cheap items takes to fill.
	maxDoublings = 3
	// A side that moves an item in this many rounds, about 150 ns, is bound by cache misses.
	roundsPerItem = 8
)

// Pause stays away, and then asks backlog how many items or slots have piled up meanwhile. It
// reports whether even the shortest pause was too long, and left the other side stuck.
func (s *Stride) Pause(backlog func() int) (overflowed bool) {
	if budget(1) == 0 {
		return false
	}
	race.Disable()
	old := s.doublings.Load()
	race.Enable()
	rounds := stayAwayRounds << old
	relax(rounds)
	doublings := old
	switch n := backlog(); {
	case s.capacity > 0 && 2*n > s.capacity: // a longer pause would only keep the other side waiting
		doublings, overflowed = max(old-1, 0), old == 0 && n >= s.capacity
	case n >= rounds/roundsPerItem && n < plenty:
		doublings = min(old+1, maxDoublings)
	case n < rounds/roundsPerItem/2:
		doublings = 0
	case n >= 2*plenty:
		doublings = max(old-1, 0)
	}
	if doublings != old {
		race.Disable()
		s.doublings.Store(doublings)
		race.Enable()
	}
	return overflowed
}

// Over this many items, the few misses that a look costs no longer matter.
const plenty = 128
