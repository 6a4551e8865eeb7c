package torture

import (
	"context"
	"time"
)

const (
	watchTick = 10 * time.Millisecond
	// exitGrace is how long the workers of an abandoned trial get to return.
	exitGrace = 500 * time.Millisecond
)

// watch waits until the workers have returned, or until the trial is abandoned
// and they have had their chance to.
func (t *Trial) watch(ctx context.Context, name string, returned <-chan struct{}) {
	ticker := time.NewTicker(watchTick)
	defer ticker.Stop()
	var (
		lastOps uint64
		// Summed from ticks, not read from the clock, so that a process that
		// was stopped and continued does not look hung.
		idle time.Duration
	)
	for !t.abandoned.Load() {
		select {
		case <-returned:
			return
		case <-ctx.Done():
			t.abandon()
		case <-ticker.C:
			if ops := t.ops(); ops != lastOps || t.resume.Load() != nil {
				lastOps, idle = ops, 0
			} else if idle += watchTick; idle >= t.config.Stall {
				t.failf("hang: no operation completed in %v\n\n%s", t.config.Stall, labelledStacks(name))
			}
		}
	}
	select {
	case <-returned:
	case <-time.After(exitGrace):
	}
}
