package percpu

import (
	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/proc"
	"github.com/kernsync/kernsync/internal/race"
)

// A Counter is an int64, kept as one share for each P. A share takes about 300
// bytes, and Add allocates them up to the highest P that it has run on. The zero
// value is 0. It must not be copied after first use.
//
// Anyone may call either method. Neither waits or orders anything.
type Counter struct{ shares proc.Local[arch.Uint64] }

// Add adds delta, which may be negative. The total wraps as an int64 does.
//
//go:noinline
//go:norace
func (c *Counter) Add(delta int64) {
	// This must stay a call: see proc.Unpin.
	if race.Enabled {
		race.Disable()
		defer race.Enable()
	}
	for {
		shares := c.shares.All() // first, as a nil c would be fatal once pinned
		p := proc.Pin()
		if p < len(shares) {
			proc.Add(shares[p], uint64(delta))
			proc.Unpin(p)
			return
		}
		proc.Unpin(p)
		c.shares.Grow(p)
	}
}

// Sum returns the total. It includes every Add that is ordered before it, and any
// subset of those that overlap it. So it is exact once the writers have stopped, but
// until then may be a total that the counter never had.
//
//go:norace
func (c *Counter) Sum() int64 {
	race.Disable()
	var sum uint64
	for _, share := range c.shares.All() {
		sum += share.ReadOnce()
	}
	race.Enable()
	return int64(sum)
}
