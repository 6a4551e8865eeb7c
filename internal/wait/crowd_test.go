package wait

import (
	"context"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"github.com/kernsync/kernsync/internal/testkit"
)

// A counter hands out units to a crowd.
type counter struct {
	Crowd
	units, tries atomic.Int32
}

func newCounter() *counter {
	c := new(counter)
	c.Init()
	return c
}

func (c *counter) give(n int32) {
	c.units.Add(n)
	if AfterUpdate(); c.Wanted() {
		c.Wake()
	}
}

func (c *counter) take(ctx context.Context) bool {
	return c.Retry(ctx, func() int { return 0 }, func() bool { return c.units.Load() > 0 }, func() bool {
		c.tries.Add(1)
		for n := c.units.Load(); n > 0; n = c.units.Load() {
			if c.units.CompareAndSwap(n, n-1) {
				return true
			}
		}
		return false
	})
}

func TestCrowdWakesOneSleeperForEachUnit(t *testing.T) {
	runBubble(t, func(t *testing.T) {
		c := newCounter()
		var served atomic.Int32
		for range 6 {
			go func() {
				if c.take(t.Context()) {
					served.Add(1)
				}
			}()
		}
		synctest.Wait()
		for _, n := range []int32{1, 3, 2} {
			c.tries.Store(0)
			c.give(n)
			if synctest.Wait(); served.Swap(0) != n || c.tries.Load() != n {
				t.Fatalf("of %d units %d are left after %d tries", n, c.units.Load(), c.tries.Load())
			}
		}
		if c.Wanted() {
			t.Error("an empty crowd still wants waking")
		}
	})
}

func TestCrowdDoesNotSleepWhenReady(t *testing.T) {
	c, tries := newCounter(), 0
	testkit.Run(t, func() {
		c.Retry(context.Background(), func() int { return 0 }, func() bool { return true }, func() bool { tries++; return tries == 3 })
	})
	if tries != 3 || c.Wanted() {
		t.Errorf("%d tries, wanted: %v; want 3, false", tries, c.Wanted())
	}
}

func TestCrowdLosesNoWakeUpToOneWhoGivesUp(t *testing.T) {
	runBubble(t, func(t *testing.T) {
		for range testkit.Scale(400) {
			c := newCounter()
			ctx, giveUp := context.WithCancel(t.Context())
			quitter := testkit.Go(func() {
				if c.take(ctx) {
					c.give(1)
				}
			})
			synctest.Wait()
			stayer := testkit.Go(func() { c.take(t.Context()) })
			synctest.Wait()
			go giveUp()
			if c.give(1); !settled(quitter) || !settled(stayer) {
				t.Fatal("a unit waits while somebody sleeps")
			}
			if c.sleepers != 0 || len(c.tokens.ch) != 0 {
				t.Fatalf("%d sleepers and %d tokens are left", c.sleepers, len(c.tokens.ch))
			}
		}
	})
}

func TestCrowdSpinsAgainOnceWokenToAStream(t *testing.T) {
	testkit.SetProcs(t, 2)
	procs.Store(0)
	const givenUp = 5
	for backlog, wantMisses := range map[int]uint32{plenty - 1: givenUp + 1, plenty: 0} {
		runBubble(t, func(t *testing.T) {
			c := newCounter()
			c.misses.WriteOnce(givenUp)
			ready := func() bool { return c.units.Load() > 0 }
			go c.Retry(t.Context(), func() int { return backlog }, ready, ready)
			synctest.Wait()
			c.give(1)
			if synctest.Wait(); c.misses.ReadOnce() != wantMisses {
				t.Errorf("woken to %d items it counts %d misses, want %d", backlog, c.misses.ReadOnce(), wantMisses)
			}
		})
	}
}
