package wait

import (
	"context"
	"runtime"
	"testing"

	"github.com/kernsync/kernsync/internal/testkit"
)

func newGate() *Gate {
	g := new(Gate)
	g.Init()
	return g
}

func TestGateServesInTurnThoseWhoStay(t *testing.T) {
	runBubble(t, func(t *testing.T) {
		g := newGate()
		queueUp := func(ctx context.Context, want bool) testkit.Task {
			waiter := testkit.Go(func() {
				if got := g.TryEnter() || g.Await(ctx.Done()); got != want {
					t.Errorf("entered = %v, want %v", got, want)
				}
			})
			if settled(waiter) {
				t.Fatal("a contender did not wait for the holder")
			}
			return waiter
		}
		impatient, giveUp := context.WithCancel(t.Context())
		defer giveUp()
		g.TryEnter()
		first, quitter, last := queueUp(t.Context(), true), queueUp(impatient, false), queueUp(t.Context(), true)
		if giveUp(); !settled(quitter) {
			t.Fatal("a waiter could not give up")
		}
		if g.Leave(); !settled(first) || settled(last) {
			t.Fatal("the gate did not go to the first waiter alone")
		}
		if g.Leave(); !settled(last) {
			t.Fatal("the gate did not go to the last waiter")
		}
		if g.Leave(); !g.TryEnter() {
			t.Error("the gate is not free after all have left")
		}
	})
}

func TestGateSoleWaiterTakesWhatWasMeantForIt(t *testing.T) {
	done := make(chan struct{})
	close(done)
	g := newGate()
	g.TryEnter()
	testkit.Run(t, func() {
		for range 64 { // a select picks at random
			g.TryEnter()
			if g.Leave(); !g.Await(done) {
				t.Error("the waiter left the lock behind for a later one to find")
				return
			}
		}
	})
}

func TestGateExcludesWhileWaitersGiveUp(t *testing.T) {
	closed := make(chan struct{})
	close(closed)
	g, inside := newGate(), 0
	testkit.Run(t, testkit.Copies(4, func() {
		for i := range testkit.Scale(4000) {
			if g.TryEnter() || g.Await([]chan struct{}{nil, closed}[i%2]) {
				inside++
				if runtime.Gosched(); inside != 1 {
					t.Errorf("%d holders at once", inside)
				}
				inside--
				g.Leave()
			}
		}
	})...)
	if !g.TryEnter() || len(g.handover.ch) != 0 {
		t.Error("the gate is not simply free after all have left")
	}
}
