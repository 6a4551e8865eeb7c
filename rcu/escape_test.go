//go:build gc && !purego

package rcu_test

import (
	"testing"

	"github.com/kernsync/kernsync/internal/testing/testkit"
	"github.com/kernsync/kernsync/rcu"
)

func TestMapLookupsByInterfaceDoNotAllocate(t *testing.T) {
	n := 1000 + len(t.Name()) // too large for the runtime's ready-made boxes
	var m rcu.Map[any, int]
	m.Store(n, 1)
	m.Store(t.Name(), 2)
	testkit.NoAllocs(t, func() {
		number, _ := m.Load(n)
		name, _ := m.Load(t.Name())
		if _, ok := m.Load([2]int{n, n}); ok || number != 1 || name != 2 {
			t.Errorf("Load = %d, %d and %v", number, name, ok)
		}
	})
}
