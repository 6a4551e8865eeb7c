package kfifo

import (
	"context"
	"runtime"
	"testing"
	"testing/synctest"

	"github.com/kernsync/kernsync/internal/park"
	"github.com/kernsync/kernsync/internal/testing/chantest"
	"github.com/kernsync/kernsync/internal/testing/testkit"
)

func settled(task testkit.Task) bool {
	synctest.Wait()
	return task.Done()
}

func TestTurnServesInOrderThoseWhoStay(t *testing.T) {
	chantest.InBubble(t, func(t *testing.T) {
		g := new(turn)
		queueUp := func(ctx context.Context, want bool) testkit.Task {
			waiter := testkit.Go(func() {
				if got := g.tryTake() || g.await(park.Durable, ctx.Done()); got != want {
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
		g.tryTake()
		first, quitter, last := queueUp(t.Context(), true), queueUp(impatient, false), queueUp(t.Context(), true)
		if giveUp(); !settled(quitter) {
			t.Fatal("a waiter could not give up")
		}
		if g.pass(); !settled(first) || settled(last) {
			t.Fatal("the turn did not go to the first waiter alone")
		}
		if g.pass(); !settled(last) {
			t.Fatal("the turn did not go to the last waiter")
		}
		if g.pass(); !g.tryTake() {
			t.Error("the turn is not free after all have left")
		}
	})
}

func TestTurnExcludesWhileWaitersGiveUp(t *testing.T) {
	closed := make(chan struct{})
	close(closed)
	g, inside := new(turn), 0
	testkit.Run(t, testkit.Copies(4, func() {
		for i := range testkit.Scale(4000) {
			if g.tryTake() || g.await(park.Plain, []chan struct{}{nil, closed}[i%2]) {
				inside++
				if runtime.Gosched(); inside != 1 {
					t.Errorf("%d holders at once", inside)
				}
				inside--
				g.pass()
			}
		}
	})...)
	if !g.tryTake() || !g.sleepers.IsEmpty() {
		t.Error("the turn is not simply free after all have left")
	}
}
