package seqlock

import (
	"github.com/kernsync/kernsync/internal/inline"
	"github.com/kernsync/kernsync/spinlock"
)

// A Latch is a [Value] kept in two copies. Readers use one while the writer
// changes the other, so a writer that is descheduled holds up no reader. The
// zero Latch holds the zero T. It must not be copied after first use.
//
// A write is ordered before every Load that returns its value.
type Latch[T any] struct {
	count   Count // its low bit is the copy to read
	writers spinlock.Mutex
	copies  [2]payload[T]
}

// Load returns the value, never a mixture of two. Anyone may call it, even
// Update's function. It never waits: it tries again only if a writer has made
// progress meanwhile.
func (l *Latch[T]) Load() (x T) {
	inline.Do(func() {
		s := l.count.peek()
		if source, ok := l.copies[s.count&1].direct(); ok {
			if x = *source; !l.count.ReadRetry(s) {
				return
			}
		}
		x = l.loadSlow()
	})
	return x
}

func (l *Latch[T]) loadSlow() (x T) {
	for {
		s := l.count.peek()
		if x = l.copies[s.count&1].load(); !l.count.ReadRetry(s) {
			return x
		}
	}
}

// Store sets the value. Anyone but Update's function may call it. It waits for
// other writers.
func (l *Latch[T]) Store(x T) {
	l.writers.Lock()
	l.write(x)
	l.writers.Unlock()
}

// Update sets the value to f of the current one, with no write in between. It is
// called and waits as Store does. f runs once, before readers are disturbed; if
// it panics, the value stays as it was.
func (l *Latch[T]) Update(f func(T) T) {
	l.writers.Lock()
	defer l.writers.Unlock()
	l.write(f(l.copies[0].load()))
}

func (l *Latch[T]) write(x T) {
	l.count.flip() // readers move to copy 1
	l.copies[0].store(x)
	l.count.flip() // and back to copy 0
	l.copies[1].store(x)
}
