package main

import (
	"sync"

	"github.com/sasha-s/go-deadlock"

	"github.com/kernsync/kernsync/lockdep"
	"github.com/kernsync/kernsync/spinlock"
)

const goDeadlock = "go-deadlock"

// lockdepRows exist only under the kernsync_lockdep tag, which makes every other row meaningless.
func lockdepRows() []row {
	if !lockdep.Enabled {
		return nil
	}
	return []row{{
		name:  "lockdep/nested",
		work:  "lock, increment and unlock in one goroutine, which holds one other lock",
		ours:  []contender{underAnotherLock("spinlock.Mutex", func() sync.Locker { return new(spinlock.Mutex) })},
		peers: []contender{underAnotherLock(goDeadlock, func() sync.Locker { return new(deadlock.Mutex) })},
		goals: []goal{floor.atLeast(3, rate, goDeadlock), aim.atLeast(20, rate, goDeadlock)},
	}}
}

func underAnotherLock(name string, newLock func() sync.Locker) contender {
	return contender{name, func(t *trial) error {
		outer, inner := newLock(), newLock()
		return runLockers(t, 1, holderOf(inner), func(guarded *int) (turns int) {
			outer.Lock()
			defer outer.Unlock()
			for ; t.wants(turns); turns++ {
				inner.Lock()
				*guarded++
				inner.Unlock()
			}
			return turns
		})
	}}
}
