package rcu

import (
	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/race"
	"github.com/kernsync/kernsync/internal/wait"
)

// A Toy is the simplest RCU that works, after McKenney's single-counter one: a
// grace period is a moment with no readers. It is for reading, not for
// production. All readers fight over one cache line, and readers that always
// overlap starve Synchronize.
//
// The zero value is ready to use. It must not be copied after first use.
type Toy struct {
	readers arch.Uint64

	// The race detector is shown that sections precede a later Synchronize, on
	// the address of this field, and no order among readers.
	ended byte
}

// ReadLock starts a read section. Anyone may call it, sections may nest, and it
// does not wait.
func (t *Toy) ReadLock() {
	t.count(1)
	// Orders the count before the section's loads. Pairs with Synchronize: either
	// that sees this reader, or this reader sees the update.
	arch.SmpMb()
}

// ReadUnlock ends a read section. Any goroutine may call it for the reader. It
// does not wait. It panics if no section is open.
func (t *Toy) ReadUnlock() {
	race.Release(&t.ended)
	switch left := t.count(-1); {
	case left == 0:
		wait.Wake(wait.On(t, 0))
	case left < 0:
		t.count(1)
		panic("rcu: ReadUnlock without ReadLock")
	}
}

// Synchronize waits until every section that began before it has ended. Anyone
// may call it, except inside a section, where it would wait for ever.
func (t *Toy) Synchronize() {
	// Orders the caller's update before the look at the count. Pairs with ReadLock.
	arch.SmpMb()
	// Acquire: the count before the caller's reclaiming. Pairs with ReadUnlock.
	wait.Until(wait.On(t, 0), func() bool { return t.readers.LoadAcquire() == 0 })
	race.Acquire(&t.ended)
}

func (t *Toy) count(delta int64) int64 {
	race.Disable()
	// Release: a section before the count that ends it. Pairs with the acquire in
	// Synchronize.
	n := t.readers.Add(uint64(delta))
	race.Enable()
	return int64(n)
}
