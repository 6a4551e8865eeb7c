package rows

import (
	"sync"

	"github.com/sasha-s/go-deadlock"

	"github.com/kernsync/kernsync/bench/internal/harness"
	"github.com/kernsync/kernsync/lockdep"
	"github.com/kernsync/kernsync/spinlock"
)

const goDeadlock = "go-deadlock"

// lockdepRows exist only under the kernsync_lockdep tag, which makes every other row meaningless.
func lockdepRows() []harness.Row {
	if !lockdep.Enabled {
		return nil
	}
	return []harness.Row{{
		Name:  "lockdep/nested",
		Work:  "lock, increment and unlock in one goroutine, which holds one other lock",
		Ours:  []harness.Contender{underAnotherLock("spinlock.Mutex", func() sync.Locker { return new(spinlock.Mutex) })},
		Peers: []harness.Contender{underAnotherLock(goDeadlock, func() sync.Locker { return new(deadlock.Mutex) })},
		Goals: []harness.Goal{harness.Floor.AtLeast(3, harness.Rate, goDeadlock), harness.Aim.AtLeast(20, harness.Rate, goDeadlock)},
	}}
}

func underAnotherLock(name string, newLock func() sync.Locker) harness.Contender {
	return harness.Contender{Name: name, Run: func(t *harness.Trial) error {
		outer, inner := newLock(), newLock()
		return runLockers(t, 1, holderOf(inner), func(guarded *int) (turns int) {
			outer.Lock()
			defer outer.Unlock()
			for ; t.Wants(turns); turns++ {
				inner.Lock()
				*guarded++
				inner.Unlock()
			}
			return turns
		})
	}}
}
