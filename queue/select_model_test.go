//go:build kernsync_model

package queue

import (
	"testing"

	"github.com/kernsync/kernsync/internal/model"
	"github.com/kernsync/kernsync/internal/park"
)

func readable(r modelReceiver) func() <-chan struct{} {
	return r.(interface{ Readable() <-chan struct{} }).Readable
}

func writable(s modelSender) func() <-chan struct{} {
	return s.(interface{ Writable() <-chan struct{} }).Writable
}

// askDuring races the asking with steps that make the queue ready.
func askDuring(ask func() <-chan struct{}, steps ...func()) {
	var ch <-chan struct{}
	model.Parallel(append(steps, func() { ch = ask() })...)
	model.Assert(park.IsDone(ch), "the channel is not ready")
}

func TestModelSelectMissesNothing(t *testing.T) {
	bounded := []string{"MPMC", "Broadcast"}
	t.Run("item", func(t *testing.T) {
		checkEach(t, everyQueue, model.Bounds{}, func(s modelSender, r modelReceiver) {
			askDuring(readable(r), func() { s.TrySend(1) })
		})
	})
	t.Run("closed while empty", func(t *testing.T) {
		checkEach(t, everyQueue, model.Bounds{}, func(s modelSender, r modelReceiver) {
			askDuring(readable(r), func() { s.Close() })
		})
	})
	t.Run("room", func(t *testing.T) {
		checkEach(t, bounded, model.Bounds{}, func(s modelSender, r modelReceiver) {
			s.SendBatch(modelCtx, []int{1, 2})
			askDuring(writable(s), func() { r.TryRecv() })
		})
	})
	t.Run("closed while full", func(t *testing.T) {
		checkEach(t, bounded, model.Bounds{}, func(s modelSender, r modelReceiver) {
			s.SendBatch(modelCtx, []int{1, 2})
			askDuring(writable(s), func() { s.Close() })
		})
	})
	t.Run("item that a sleeper leaves", func(t *testing.T) {
		checkEach(t, []string{"MPMC", "SPMC"}, model.Bounds{Random: 500}, func(s modelSender, r modelReceiver) {
			askDuring(readable(r), func() { r.Recv(modelCtx) }, func() { s.SendBatch(modelCtx, []int{1, 2}) })
		})
	})
}

func TestModelFollowersSelectMissesNothing(t *testing.T) {
	for name, step := range map[string]func(leader, follower *Subscriber[int]){
		"leader asks":   func(leader, _ *Subscriber[int]) { leader.Readable() },
		"leader leaves": func(leader, _ *Subscriber[int]) { leader.Close() },
		"it leaves":     func(_, follower *Subscriber[int]) { follower.Close() },
	} {
		t.Run(name, func(t *testing.T) {
			model.Check(t, model.Bounds{}, func() {
				b, _ := NewBroadcast[int](2)
				leader := b.Subscribe()
				follower := b.Subscribe(leader)
				b.TrySend(1)
				leader.TryRecv()
				askDuring(follower.Readable, func() { step(leader, follower) })
			})
		})
	}
}

// A look for room on a selector's behalf sweeps, and may so relieve the laggard of waking the senders.
func TestModelSweepForASelectStrandsNoSender(t *testing.T) {
	model.Check(t, model.Bounds{}, func() {
		b, _ := NewBroadcast[int](2)
		first, second := b.Subscribe(), b.Subscribe()
		b.SendBatch(modelCtx, []int{1, 2})
		second.TryRecv()
		w := b.senders.enter(request[int]{item: 3}, false)
		model.Parallel(func() { b.Writable() }, func() { first.TryRecv() })
		model.Assert(b.senders.isEmpty(), "a sender sleeps though there is room")
		w.Park(nil)
		b.senders.collect(w)
	})
}
