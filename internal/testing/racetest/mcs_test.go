//go:build race && !kernsync_model

package racetest

import (
	"testing"

	"github.com/kernsync/kernsync/mcs"
)

func TestMCSMutex(t *testing.T) {
	var m mcs.Mutex
	h := handle{m.Lock, m.Unlock, m.TryLock}
	checkLock(t, func() handle { return h })
	checkQueries(t, h, m.IsLocked, m.IsContended)
}

func TestMCSLock(t *testing.T) {
	var l mcs.Lock
	checkLock(t, func() handle {
		n := new(mcs.Node)
		return handle{func() { l.Acquire(n) }, func() { l.Release(n) }, func() bool { return l.TryAcquire(n) }}
	})
}
