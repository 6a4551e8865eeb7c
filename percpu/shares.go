package percpu

import (
	"math/bits"
	"runtime"
	"unsafe"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/model"
	"github.com/kernsync/kernsync/internal/park"
	"github.com/kernsync/kernsync/internal/proc"
	"github.com/kernsync/kernsync/internal/queued"
	"github.com/kernsync/kernsync/internal/ring"
)

// shares count an RWMutex's readers, in a word for each P.
//
// A reader may enter in one place and leave in another, be it a share or the central lock, so only the
// total means anything. While the shares are open, the central count has a bias that keeps it from
// zero, and so keeps writers out. A writer closes them one by one, and exchanges the bias for their sum.
// An addition to a closed share is void, and its caller turns to the central lock.
type shares struct{ perP []share }

type share struct {
	word arch.Uint64 // from the top: how many have entered, how many more than have left, and closed
	_    [unsafe.Sizeof(ring.Pad{}) - 8]byte
}

const (
	closed    = 1
	entryBits = 24
	enter     = 1<<(64-entryBits) + 2
	leave     = ^uint64(2 - 1)

	bias = 1 << 37
)

//go:norace
func newShares(procs int) *shares {
	s := &shares{make([]share, 1<<bits.Len(uint(procs-1)))}
	for i := range s.perP {
		s.perP[i].word.WriteOnce(closed)
	}
	if model.Enabled {
		model.Write(s)
	}
	return s
}

// add reports whether the addition counts. It must stay a call: see proc.Unpin.
//
//go:noinline
//go:norace
func (s *shares) add(delta uint64) bool {
	if model.Enabled {
		model.Read(s)
	}
	p := proc.Pin()
	proc.Unpin(p)
	// Acquire: the last write before a reader's reads. Pairs with spread.
	// Release: those reads before its leaving. Pairs with gather.
	return s.perP[p&(len(s.perP)-1)].word.Add(delta)&closed == 0
}

// spread opens the shares. The caller holds the lock for reading.
//
//go:norace
func (rw *RWMutex) spread() {
	rw.switching.LockUnseen()
	defer rw.switching.UnlockUnseen()
	if rw.open.ReadOnce() != nil {
		return
	}
	if procs := currentProcs(); rw.kept == nil || len(rw.kept.perP) < procs {
		rw.kept = newShares(procs)
	}
	rw.central.AddReaders(bias)
	for i := range rw.kept.perP {
		// Release: the last write and the bias before any use of the share. Pairs with add.
		rw.kept.perP[i].word.Swap(0)
	}
	// Release: the making of the shares before the pointer. Pairs with each reader's look at it.
	rw.open.Swap(rw.kept)
	// Orders the opening before the look for writers. Pairs with lockUntil.
	park.AfterUpdate()
	if rw.writers.ReadOnce() != 0 {
		rw.gather()
	}
}

func currentProcs() int {
	if model.Running() {
		return 2
	}
	return runtime.GOMAXPROCS(0)
}

func (rw *RWMutex) gatherIfSpread() {
	if rw.open.ReadOnce() != nil {
		rw.lockAndGather()
	}
}

func (rw *RWMutex) lockAndGather() {
	rw.switching.LockUnseen()
	defer rw.switching.UnlockUnseen()
	if rw.open.ReadOnce() != nil {
		rw.gather()
	}
}

// gather closes the shares, and moves their readers to the central lock.
//
//go:norace
func (rw *RWMutex) gather() {
	var sum uint64
	for i := range rw.kept.perP {
		// Acquire: the reads of those who have left before the next write. Pairs with add.
		sum += rw.kept.perP[i].word.Swap(closed)
	}
	rw.open.WriteOnce(nil)
	readers := int64(sum) << entryBits >> (entryBits + 1)
	entries := (sum - uint64(2*readers)) >> (64 - entryBits)
	rw.fights.settle(entries, len(rw.kept.perP))
	if !rw.central.AddReaders(readers - bias) {
		panic("percpu" + queued.NoReader)
	}
}
