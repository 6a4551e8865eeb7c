//go:build kernsync_model

package wait

import (
	"testing"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/model"
)

func TestModelWakeReachesEverySleeper(t *testing.T) {
	model.Check(t, model.Bounds{}, func() {
		var flag arch.Uint32
		sleep := func() { Until(On(&flag, 0), func() bool { return flag.ReadOnce() == 1 }) }
		model.Parallel(sleep, sleep, func() {
			flag.WriteOnce(1)
			Wake(On(&flag, 0))
		})
	})
}

func TestModelWakeOneFindsItsKeyInASharedBucket(t *testing.T) {
	model.Check(t, model.Bounds{}, func() {
		var turn arch.Uint32
		take := func(n uint32) func() {
			return func() {
				Sleep(On(&turn, n), func() bool { return turn.ReadOnce() == n })
				turn.WriteOnce(n + 1)
				WakeOne(On(&turn, n+1))
			}
		}
		model.Parallel(take(0), take(1), take(2))
	})
}

func TestModelEventOrdersAndCanBeReused(t *testing.T) {
	model.Check(t, model.Bounds{Preemptions: 4, Weak: 2}, func() {
		var ping, pong Event
		var ball model.Plain[int]
		ping.Expect(true)
		model.Parallel(func() {
			for round := range 2 {
				ball.Set(round)
				pong.Expect(round == 0)
				ping.Signal()
				pong.Wait()
			}
		}, func() {
			for round := range 2 {
				ping.Wait()
				ping.Expect(false)
				model.Assert(ball.Get() == round, "woken before the signal")
				pong.Signal()
			}
		})
	})
}

func TestModelGateOrdersAndLetsWaitersLeave(t *testing.T) {
	model.Check(t, model.Bounds{}, func() {
		var g Gate
		g.Init()
		var guarded model.Plain[int]
		pass := func(done chan struct{}) func() {
			return func() {
				if g.TryEnter() || g.Await(done) {
					guarded.Set(1)
					g.Leave()
				}
			}
		}
		cancelled := make(chan struct{})
		close(cancelled)
		model.Parallel(pass(nil), pass(cancelled), pass(nil))
		model.Assert(g.TryEnter() && len(g.handover.ch) == 0, "the gate is not free at the end")
	})
}

// The ringer's own token finds no room, so only its claim can tell the sleeper of the step.
func TestModelBellWithATokenLeftOver(t *testing.T) {
	model.Check(t, model.Bounds{Preemptions: 3, Weak: 3}, func() {
		var b Bell
		var step arch.Uint32
		b.Init()
		b.tokens.put()
		model.Parallel(func() {
			step.WriteOnce(1)
			b.Wake()
		}, func() { b.Sleep(nil, func() bool { return step.ReadOnce() == 1 }) })
	})
}

// A sleeper that finds the bell fenced pays no HeavyMb, so Rest must hand over the steps taken
// while it was light.
func TestModelBellRestKeepsUnfencedSteps(t *testing.T) {
	model.Check(t, model.Bounds{Preemptions: 3, Weak: 2}, func() {
		var b Bell
		var step arch.Uint32
		b.Init()
		b.Ring() // unheard, which turns it light
		model.Parallel(func() {
			step.WriteOnce(1)
			if !b.Unattended() {
				b.Ring()
			}
			b.Rest()
		}, func() { b.Sleep(nil, func() bool { return step.ReadOnce() == 1 }) })
	})
}
