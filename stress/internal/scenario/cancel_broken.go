package scenario

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/kernsync/kernsync/spinlock"
)

// lockOrLeave waits in a goroutine, which calls late if the lock comes after ctx is done.
func lockOrLeave(ctx context.Context, l tryLocker, late func()) error {
	if l.TryLock() {
		return nil
	}
	taken := make(chan struct{})
	go func() {
		l.Lock()
		select {
		case taken <- struct{}{}:
		case <-ctx.Done():
			late()
		}
	}()
	select {
	case <-taken:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// An abandonedLock is granted to a waiter that has left.
type abandonedLock struct{ sync.Mutex }

func (l *abandonedLock) LockContext(ctx context.Context) error {
	return lockOrLeave(ctx, l, func() {})
}

// A lingeringWriter keeps its place in the line after it has given up.
type lingeringWriter struct{ spinlock.RWMutex }

func (l *lingeringWriter) LockContext(ctx context.Context) error {
	return lockOrLeave(ctx, l, l.Unlock)
}

// A boastfulReaders returns nil to a reader that has given up.
type boastfulReaders struct {
	spinlock.RWMutex
	uncounted atomic.Int64
}

func (l *boastfulReaders) RLockContext(ctx context.Context) error {
	if l.RWMutex.RLockContext(ctx) != nil {
		l.uncounted.Add(1)
	}
	return nil
}

func (l *boastfulReaders) RUnlock() {
	for n := l.uncounted.Load(); n > 0; n = l.uncounted.Load() {
		if l.uncounted.CompareAndSwap(n, n-1) {
			return
		}
	}
	l.RWMutex.RUnlock()
}
