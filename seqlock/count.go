package seqlock

import (
	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/inline"
	"github.com/kernsync/kernsync/internal/lockcheck"
	"github.com/kernsync/kernsync/internal/park"
)

// A Seq marks the start of a read, for ReadRetry.
type Seq struct{ count uint64 }

// A Count is a sequence counter. It does not keep writers from each other: the
// caller must. It takes 16 bytes. The zero value is ready to use. It must not be
// copied after first use.
//
// A reader that passes ReadRetry has seen all of the writes that ended before
// its ReadBegin returned, and nothing of any other.
type Count struct {
	tracked
	count   arch.Uint64  // odd during a write
	readers park.WaitSet // asleep until it ends
}

// ReadBegin starts a read. It waits for a write in progress, so anyone but the
// writer may call it.
func (c *Count) ReadBegin() (s Seq) {
	if lockcheck.Enabled {
		lockcheck.Check(&c.tracked, lockcheck.Writing)
	}
	inline.Do(func() {
		if s = c.peek(); s.writing() {
			s = c.awaitWriter()
		}
	})
	return s
}

//go:noinline
func (c *Count) awaitWriter() (s Seq) {
	c.readers.Until(park.Contended, func() bool {
		s = c.peek()
		return !s.writing()
	})
	return s
}

func (c *Count) peek() Seq {
	// Acquire: the count before the loads of the data. Pairs with advance.
	return Seq{c.count.LoadAcquire()}
}

func (s Seq) writing() bool { return s.count&1 != 0 }

// ReadRetry reports whether what was read since ReadBegin returned s must be
// discarded. Anyone may call it. It does not wait.
func (c *Count) ReadRetry(s Seq) bool {
	// Orders the loads of the data before the count; an acquire would hold back
	// only later loads. Pairs with the SmpWmb in flip.
	arch.SmpRmb()
	return c.count.ReadOnce() != s.count
}

// WriteBegin starts a write. Only the one writer may call it. It does not wait.
// It panics if a write is in progress.
func (c *Count) WriteBegin() {
	if c.isWriting() {
		panic("seqlock: write begun inside a write")
	}
	if lockcheck.Enabled {
		lockcheck.Enter(&c.tracked, lockcheck.Writing)
	}
	c.flip()
}

// WriteEnd ends the write and wakes the readers that wait for it. Only the
// writer may call it. It does not wait. It panics if no write is in progress.
func (c *Count) WriteEnd() {
	if lockcheck.Enabled {
		lockcheck.Release(&c.tracked, lockcheck.Writing)
	}
	if !c.isWriting() {
		panic("seqlock: write ended but not begun")
	}
	c.advance(1)
	c.readers.Wake()
}

// Invalidate makes every read in progress retry; reads that begin later see
// what the caller stored before. Only the one writer may call it, inside a write
// or not. It does not wait.
func (c *Count) Invalidate() { c.advance(2) }

func (c *Count) isWriting() bool { return Seq{c.count.ReadOnce()}.writing() }

func (c *Count) advance(n uint64) {
	// Release: earlier stores to the data before the count. Pairs with peek.
	c.count.StoreRelease(c.count.ReadOnce() + n)
}

func (c *Count) flip() {
	c.advance(1)
	// Orders the count before later stores to the data; a release holds back only
	// earlier ones. Pairs with ReadRetry.
	arch.SmpWmb()
}
