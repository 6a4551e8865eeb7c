package membarrier_test

import (
	"testing"
	"testing/synctest"
	"time"

	"github.com/kernsync/kernsync/internal/membarrier"
	"github.com/kernsync/kernsync/rcu"
)

// A grace period pays for one interrupt, and one for each of its two waits that sleeps. Only
// this package can count them.
func TestInterruptsOfAGracePeriod(t *testing.T) {
	interrupts := membarrier.CountInterrupts(t)
	synctest.Test(t, func(t *testing.T) {
		d := rcu.Domain{OnStall: func(rcu.Stall) {}}
		r := d.NewReader()
		defer r.Close()
		d.Synchronize()
		if got := interrupts.Swap(0); got != 1 {
			t.Errorf("%d interrupts with no section open, want 1", got)
		}

		// It wakes for each of these, and for stall reports.
		go func() {
			r.Lock()
			defer r.Unlock()
			time.Sleep(time.Hour)
		}()
		for i := range time.Duration(100) {
			go d.Read(func() { time.Sleep((i + 1) * time.Minute) })
		}
		synctest.Wait()
		d.Synchronize()
		if got := interrupts.Load(); got != 2 {
			t.Errorf("%d interrupts with one long wait, want 2", got)
		}
	})
}
