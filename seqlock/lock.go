package seqlock

import "github.com/kernsync/kernsync/spinlock"

// A Lock is a [Count] with a lock that keeps writers from each other. It takes
// at most 32 bytes. The zero value is ready to use. It must not be copied after first
// use.
type Lock struct {
	count   Count
	writers spinlock.Mutex
}

// ReadBegin is [Count.ReadBegin]: it waits for a write in progress.
func (l *Lock) ReadBegin() Seq { return l.count.ReadBegin() }

// ReadRetry is [Count.ReadRetry]: it does not wait.
func (l *Lock) ReadRetry(s Seq) bool { return l.count.ReadRetry(s) }

// WriteLock waits for other writers and for exclusive readers, and starts a
// write. Anyone but the holder may call it.
func (l *Lock) WriteLock() {
	l.writers.Lock()
	l.count.WriteBegin()
}

// WriteUnlock ends the write. Any goroutine may call it for the holder. It does
// not wait. It panics if the lock is not held for writing.
func (l *Lock) WriteUnlock() {
	l.count.WriteEnd()
	l.writers.Unlock()
}

// ReadLockExcl starts a read that needs no retry, by waiting for the writers'
// lock. It does not disturb lock-free readers. Anyone but the holder may call it.
func (l *Lock) ReadLockExcl() { l.writers.Lock() }

// ReadUnlockExcl ends such a read. Any goroutine may call it for the holder. It
// does not wait. It panics if the lock is not held for reading.
func (l *Lock) ReadUnlockExcl() {
	if !l.writers.IsLocked() || l.count.isWriting() {
		panic("seqlock: ReadUnlockExcl without ReadLockExcl")
	}
	l.writers.Unlock()
}
