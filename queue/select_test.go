package queue

import (
	"testing"

	"github.com/kernsync/kernsync/internal/park"
)

func TestFollowerIsReadableOnceItsLeaderAsksOrLeaves(t *testing.T) {
	for name, finish := range map[string]func(*Subscriber[int]){
		"Readable": func(leader *Subscriber[int]) { leader.Readable() },
		"TryRecv":  func(leader *Subscriber[int]) { leader.TryRecv() },
		"Close":    func(leader *Subscriber[int]) { leader.Close() },
	} {
		b := must(NewBroadcast[int](2))
		leader := b.Subscribe()
		follower := b.Subscribe(leader)
		ready := follower.Readable()
		b.TrySend(7)
		if leader.TryRecv(); park.IsDone(ready) {
			t.Errorf("ready before the leader's %s", name)
		}
		if finish(leader); !park.IsDone(ready) {
			t.Errorf("not ready after the leader's %s", name)
		}
		if v, err := follower.TryRecv(); v != 7 || err != nil {
			t.Errorf("after the leader's %s, TryRecv = %d, %v", name, v, err)
		}
	}
}

func TestSubscribersCloseEndsSelectsOnBothSides(t *testing.T) {
	b := must(NewBroadcast[int](2))
	slow := b.Subscribe()
	b.SendBatch(t.Context(), []int{1, 2})
	late := b.Subscribe()
	readable, writable := late.Readable(), b.Writable()
	if late.Close(); !park.IsDone(readable) || park.IsDone(writable) {
		t.Error("a subscriber's Close must make it readable, and no room while another lags")
	}
	if slow.Close(); !park.IsDone(writable) {
		t.Error("not writable though the slowest subscriber has left")
	}
}
