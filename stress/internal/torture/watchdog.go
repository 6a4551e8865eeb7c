package torture

import (
	"context"
	"time"
)

const (
	watchTick = 10 * time.Millisecond
	// overtime is how long workers that are still making progress may take over their last turns.
	overtime = 300 * time.Millisecond
	// exitGrace is how long the workers of an abandoned trial get to return.
	exitGrace = 500 * time.Millisecond
)

// watch waits until the workers have returned, or until the trial is abandoned
// and they have had their chance to.
func (t *Trial) watch(ctx context.Context, name string, returned <-chan struct{}) {
	ticker := time.NewTicker(watchTick)
	defer ticker.Stop()
	cutOff := time.Now().Add(t.config.Duration + overtime)
	var (
		lastOps uint64
		// Summed from ticks, not read from the clock, so that a process that
		// was stopped and continued does not look hung.
		idle time.Duration
	)
	// Workers that were cut off must still return, or one of them has hung.
	for !t.abandoned.Load() || t.cutOff.Load() && ctx.Err() == nil && idle < t.config.Stall {
		select {
		case <-returned:
			return
		case <-ctx.Done():
			t.abandon()
		case <-ticker.C:
			if ops := t.ops(); ops != lastOps || t.resume.Load() != nil {
				if ops != lastOps && time.Now().After(cutOff) {
					if t.cutOff.Swap(true) {
						return // a worker that is still busy ends its turn unwatched
					}
					t.abandon()
					cutOff = time.Now().Add(exitGrace)
				}
				lastOps, idle = ops, 0
			} else if idle += watchTick; idle >= t.config.Stall {
				t.mu.Lock()
				t.hung = true
				t.mu.Unlock()
				t.failf(t.stuckCPUs(), "hang: no operation completed in %v\n\n%s", t.config.Stall, labelledStacks(name))
			}
		}
	}
	select {
	case <-returned:
	case <-time.After(exitGrace):
	}
}
