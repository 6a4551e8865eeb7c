package kfifo

import (
	"github.com/kernsync/kernsync/internal/ring"
	"github.com/kernsync/kernsync/spinlock"
)

// A Locked is a [Fifo] that any number of goroutines may use. Producers take
// turns under one lock and consumers under another, so the two sides do not hold
// each other up. Anyone may call any method. A call waits for its side's lock,
// but never for room or for an element.
//
// The zero Locked has size 0. A Locked must not be copied.
type Locked[T any] struct {
	fifo      Fifo[T]
	producers spinlock.Mutex
	_         ring.Pad
	consumers spinlock.Mutex
	_         ring.Pad
}

// NewLocked returns an empty Locked, sized as by [New].
func NewLocked[T any](size int) (*Locked[T], error) {
	slots, err := makeSlots[T](size)
	if err != nil {
		return nil, err
	}
	l := new(Locked[T])
	l.fifo.attach(slots)
	return l, nil
}

// Put is [Fifo.Put] under the producers' lock.
func (l *Locked[T]) Put(v T) bool {
	l.producers.Lock()
	defer l.producers.Unlock()
	return l.fifo.Put(v)
}

// In is [Fifo.In] under the producers' lock. What it adds stays together.
func (l *Locked[T]) In(src []T) int {
	l.producers.Lock()
	defer l.producers.Unlock()
	return l.fifo.In(src)
}

// Get is [Fifo.Get] under the consumers' lock.
func (l *Locked[T]) Get() (T, bool) {
	l.consumers.Lock()
	defer l.consumers.Unlock()
	return l.fifo.Get()
}

// Peek is [Fifo.Peek] under the consumers' lock.
func (l *Locked[T]) Peek() (T, bool) {
	l.consumers.Lock()
	defer l.consumers.Unlock()
	return l.fifo.Peek()
}

// Out is [Fifo.Out] under the consumers' lock.
func (l *Locked[T]) Out(dst []T) int {
	l.consumers.Lock()
	defer l.consumers.Unlock()
	return l.fifo.Out(dst)
}

// OutPeek is [Fifo.OutPeek] under the consumers' lock.
func (l *Locked[T]) OutPeek(dst []T) int {
	l.consumers.Lock()
	defer l.consumers.Unlock()
	return l.fifo.OutPeek(dst)
}

// Skip is [Fifo.Skip] under the consumers' lock.
func (l *Locked[T]) Skip(n int) int {
	l.consumers.Lock()
	defer l.consumers.Unlock()
	return l.fifo.Skip(n)
}

// ResetOut is [Fifo.ResetOut] under the consumers' lock.
func (l *Locked[T]) ResetOut() {
	l.consumers.Lock()
	defer l.consumers.Unlock()
	l.fifo.ResetOut()
}

// Reset empties the ring under both locks, so others may keep running.
func (l *Locked[T]) Reset() {
	l.producers.Lock()
	defer l.producers.Unlock()
	l.ResetOut() // winding the counters back would mislead a concurrent Len
}

// Size is [Fifo.Size]. It takes no lock.
func (l *Locked[T]) Size() int { return l.fifo.Size() }

// Len is [Fifo.Len]. It takes no lock.
func (l *Locked[T]) Len() int { return l.fifo.Len() }

// Avail is [Fifo.Avail]. It takes no lock.
func (l *Locked[T]) Avail() int { return l.fifo.Avail() }

// IsEmpty is [Fifo.IsEmpty]. It takes no lock.
func (l *Locked[T]) IsEmpty() bool { return l.fifo.IsEmpty() }

// IsFull is [Fifo.IsFull]. It takes no lock.
func (l *Locked[T]) IsFull() bool { return l.fifo.IsFull() }
