//go:build kernsync_model

package mcs

import (
	"testing"

	"github.com/kernsync/kernsync/internal/model/modeltest"
)

type modelContender struct {
	lock *Lock
	node Node
}

func (c *modelContender) Lock()         { c.lock.Acquire(&c.node) }
func (c *modelContender) TryLock() bool { return c.lock.TryAcquire(&c.node) }
func (c *modelContender) Unlock()       { c.lock.Release(&c.node) }

func TestModelLockExclusion(t *testing.T) {
	modeltest.Exclusion(t, func() func() modeltest.Locker {
		l := new(Lock)
		return func() modeltest.Locker { return &modelContender{lock: l} }
	})
}

func TestModelLockOrder(t *testing.T) {
	modeltest.Order(t, func() (func() modeltest.Locker, func() bool) {
		l := new(Lock)
		var contenders []*modelContender
		return func() modeltest.Locker {
			contenders = append(contenders, &modelContender{lock: l})
			return contenders[len(contenders)-1]
		}, func() bool { return l.tail.ReadOnce() != &contenders[0].node }
	})
}

func TestModelMutexExclusion(t *testing.T) {
	modeltest.Exclusion(t, func() func() modeltest.Locker { return modeltest.Shared(new(Mutex)) })
}

func TestModelMutexOrder(t *testing.T) {
	modeltest.Order(t, func() (func() modeltest.Locker, func() bool) {
		m := new(Mutex)
		return modeltest.Shared(m), m.IsContended
	})
}
