package rcu

import (
	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/race"
	"github.com/kernsync/kernsync/internal/ring"
	"github.com/kernsync/kernsync/percpu"
)

// A keyCount counts the keys of one table. It orders nothing.
type keyCount struct {
	shares *percpu.Counter // nil in a small table
	_      ring.Pad        // lookups read what comes before
	word   arch.Uint64
}

// A share for each of 64 Ps takes about as much memory as this many buckets.
const bucketsWorthSharing = 256

func (c *keyCount) add(keys int) {
	if c.shares != nil {
		c.shares.Add(int64(keys))
		return
	}
	race.Disable()
	c.word.Add(uint64(keys))
	race.Enable()
}

func (c *keyCount) sum() int {
	if c.shares != nil {
		return int(max(c.shares.Sum(), 0))
	}
	race.Disable()
	defer race.Enable()
	return int(c.word.ReadOnce())
}
