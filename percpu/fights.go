package percpu

import (
	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/proc"
	"github.com/kernsync/kernsync/internal/queued"
)

// A fightLog decides when an RWMutex's readers are worth spreading over shares. A fight is a sampled
// reader that finds another inside, and is on another P than the last such reader was. Nothing here
// needs to be exact.
//
// To open and close a share costs a few cache misses, and each read that uses it saves one or two. As in
// Dice and Kogan's BRAVO, a switch that did not pay is followed by a spell without one, many times
// as long as it took; but reads stand in for the clock.
type fightLog struct {
	count  arch.Uint32 // since the last write
	lastP  arch.Uint32
	needed arch.Uint32 // 0 until the shares have been used once
}

const (
	turnsPerSample = 16
	// With a sample in 16 turns, this is at least 128 reads for each share, with no write among them.
	fightsPerShare = 8
	// So many reads save several times what a share's opening and closing cost.
	readsWorthAShare = 32
)

func isSampled(e queued.Entry) bool { return e.HasCompany() && e.Turn()%turnsPerSample == 0 }

// add follows a sampled entry, and reports whether it is time to spread.
func (f *fightLog) add() bool {
	p := proc.Pin()
	proc.Unpin(p)
	if f.lastP.ReadOnce() == uint32(p) {
		return false
	}
	f.lastP.WriteOnce(uint32(p))
	count, needed := f.count.ReadOnce()+1, f.needed.ReadOnce()
	f.count.WriteOnce(count)
	if needed == 0 {
		needed = 2 * fightsPerShare
	}
	return count >= needed
}

// forget is for a write.
func (f *fightLog) forget() {
	if f.count.ReadOnce() != 0 {
		f.count.WriteOnce(0)
	}
}

// settle follows the closing of the shares.
func (f *fightLog) settle(reads uint64, shares int) {
	f.count.WriteOnce(0)
	if reads >= uint64(readsWorthAShare*shares) {
		f.needed.WriteOnce(1) // they have saved enough to pay for the next switch
	} else {
		f.needed.WriteOnce(uint32(fightsPerShare * shares))
	}
}
