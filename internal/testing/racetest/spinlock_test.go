//go:build race && !kernsync_model

package racetest

import (
	"testing"

	"github.com/kernsync/kernsync/spinlock"
)

func TestSpinlockMutex(t *testing.T) {
	var m spinlock.Mutex
	h := handle{m.Lock, m.Unlock, m.TryLock}
	checkLock(t, func() handle { return h })
	checkQueries(t, h, m.IsLocked, m.IsContended)
	checkContext(t, h, m.LockContext)
}

func TestSpinlockTAS(t *testing.T) {
	var l spinlock.TAS
	checkLock(t, func() handle { return handle{l.Lock, l.Unlock, l.TryLock} })
}

func TestSpinlockRWMutex(t *testing.T) { checkRWLock(t, new(spinlock.RWMutex)) }
