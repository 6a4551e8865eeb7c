package seqlock

import "github.com/kernsync/kernsync/internal/inline"

// A Value holds a T that many goroutines read and few write. T may be any type;
// copies are shallow, so what a T points to needs its own protection unless it
// is never changed. The zero Value holds the zero T. It must not be copied after
// first use.
//
// A write is ordered before every Load that returns its value.
type Value[T any] struct {
	lock Lock
	data payload[T]
}

// Load returns the value, never a mixture of two. Anyone may call it, even
// Update's function. It waits while a writer is copying.
func (v *Value[T]) Load() (x T) {
	inline.Do(func() {
		c := &v.lock.count
		s := c.peek()
		if source, ok := v.data.direct(); ok && !s.writing() {
			if x = *source; !c.ReadRetry(s) {
				return
			}
		}
		x = v.loadSlow()
	})
	return x
}

func (v *Value[T]) loadSlow() (x T) {
	for {
		s := v.lock.ReadBegin()
		if x = v.data.load(); !v.lock.ReadRetry(s) {
			return x
		}
	}
}

// TryLoad is Load without the wait: if a writer gets in the way, it returns the
// zero T and false.
func (v *Value[T]) TryLoad() (T, bool) {
	if s := v.lock.count.peek(); !s.writing() {
		if x := v.data.load(); !v.lock.count.ReadRetry(s) {
			return x, true
		}
	}
	var zero T
	return zero, false
}

// Store sets the value. Anyone but Update's function may call it. It waits for
// other writers.
func (v *Value[T]) Store(x T) {
	v.lock.WriteLock()
	v.data.store(x)
	v.lock.WriteUnlock()
}

// Update sets the value to f of the current one, with no write in between. It is
// called and waits as Store does. f runs once, before readers are disturbed; if
// it panics, the value stays as it was.
func (v *Value[T]) Update(f func(T) T) {
	v.lock.writers.Lock()
	defer v.lock.writers.Unlock()
	x := f(v.data.load())
	v.lock.count.WriteBegin()
	v.data.store(x)
	v.lock.count.WriteEnd()
}
