package shm

import (
	"context"
	"testing"
	"testing/synctest"

	"github.com/kernsync/kernsync/internal/testing/testkit"
)

// inBubble runs call in a synctest bubble, whose clock stands still while it waits.
func inBubble(t *testing.T, call func() error) func() error {
	return func() (err error) {
		synctest.Test(t, func(*testing.T) { err = call() })
		return err
	}
}

func TestDeathIsNoticedInABubble(t *testing.T) {
	name := newQueue(t, 64)
	c, r := startChild(t, "send-one", name, false), readerOf(t, name, false)
	expect(t, r, "last words")
	result := blocked(t, name, readerBellAt, inBubble(t, receiving(context.Background(), r)))
	is(t, c.kill(), nil)
	is(t, result(), ErrPeerDied)
}

func TestTrySendEndsInABubble(t *testing.T) {
	name := newQueue(t, 4096)
	first, second := writerOf(t, name, true), writerOf(t, name, true)
	trySend := func() error { return second.TrySend(nil) }
	is(t, started(t, inBubble(t, func() error {
		for range 2 * burstTurns {
			first.TrySend(nil)
		}
		return trySend()
	}))(), nil)

	is(t, first.h.tryTurn(), nil)
	is(t, started(t, inBubble(t, trySend))(), ErrFull)
}

// To watch a context of a foreign kind takes a goroutine, for which the bubble would wait.
func TestWaitLeavesNothingInItsBubble(t *testing.T) {
	name := newQueue(t, 64)
	w, r := writerOf(t, name, false), readerOf(t, name, false)
	result := blocked(t, name, readerBellAt, inBubble(t, func() error {
		return errOf(r.Recv(onlyDone{context.Background(), make(chan struct{})}, nil))
	}))
	send(t, w, "")
	is(t, result(), nil)
	testkit.Run(t, func() { r.Close() })
}
