//go:build kernsync_model

package queue

import (
	"slices"
	"testing"

	"github.com/kernsync/kernsync/internal/model"
)

func TestModelFollowerSeesItsLeadersWork(t *testing.T) {
	model.Check(t, model.Bounds{Random: 5000}, func() {
		b, _ := NewBroadcast[*model.Plain[int]](2)
		leader := b.Subscribe()
		model.Parallel(func() {
			for range 3 {
				b.Send(modelCtx, new(model.Plain[int]))
			}
			b.Close()
		}, func() {
			for item := range leader.All(modelCtx) {
				item.Set(1)
			}
		}, func() {
			for item := range b.Subscribe(leader).All(modelCtx) {
				model.Assert(item.Get() == 1, "got an item before its leader was done")
			}
		})
	})
}

// Either subscriber may be the slowest, and must then wake the sender and clear the slots.
func TestModelSlowestSubscriberFreesSlots(t *testing.T) {
	model.Check(t, model.Bounds{Random: 10000}, func() {
		b, _ := NewBroadcast[*int](2)
		items := []*int{new(int), new(int), new(int)}
		receive := func(s *Subscriber[*int]) func() {
			return func() {
				for _, want := range items {
					got, _ := s.Recv(modelCtx)
					model.Assert(got == want, "received the wrong item")
				}
			}
		}
		model.Parallel(func() { b.SendBatch(modelCtx, items) }, receive(b.Subscribe()), receive(b.Subscribe()))
		model.Assert(b.slots.array[0].value == nil && b.slots.array[1].value == nil, "a received item is still held")
	})
}

func TestModelSweepMissesNoSubscriber(t *testing.T) {
	model.Check(t, model.Bounds{}, func() {
		b, _ := NewBroadcast[*int](2)
		ahead, behind := b.Subscribe(), b.Subscribe()
		b.SendBatch(modelCtx, []*int{new(int), new(int)})
		ahead.TryRecv()
		model.Parallel(func() { ahead.TryRecv() }, func() { behind.RecvBatch(modelCtx, make([]*int, 2)) })
		model.Assert(b.slots.array[1].value == nil, "a received item is still held")
	})
}

func TestModelLeavingStallsNobody(t *testing.T) {
	model.Check(t, model.Bounds{Random: 5000}, func() {
		b, _ := NewBroadcast[int](2)
		leaver := b.Subscribe()
		follower := b.Subscribe(leaver)
		items := []int{1, 2, 3, 4}
		var reason model.Plain[int]
		model.Parallel(func() { b.SendBatch(modelCtx, items) }, func() {
			got := modelRecv(modelCtx, leaver, 9)
			model.Assert(slices.Equal(got, items[:len(got)]), "the leaver received %v", got)
			reason.Get()
		}, func() {
			reason.Set(1)
			leaver.Close()
		}, func() {
			got := modelRecv(modelCtx, follower, 4)
			model.Assert(slices.Equal(got, items), "the follower received %v", got)
		})
	})
}

func TestModelLeavingWaitsForACopy(t *testing.T) {
	model.Check(t, model.Bounds{}, func() {
		b, _ := NewBroadcast[*int](2)
		s := b.Subscribe()
		b.TrySend(new(int))
		model.Parallel(func() {
			v, err := s.TryRecv()
			model.Assert(v != nil || err == ErrClosed, "TryRecv = %v, %v", v, err)
		}, func() { s.Close() })
	})
}

func TestModelLeaverSeesWhyItWasClosed(t *testing.T) {
	model.Check(t, model.Bounds{}, func() {
		b, _ := NewBroadcast[int](2)
		s := b.Subscribe()
		var reason model.Plain[int]
		model.Parallel(func() {
			if _, err := s.TryRecv(); err == ErrClosed {
				reason.Get()
			}
		}, func() {
			reason.Set(1)
			s.Close()
		})
	})
}

// The sweep rests at another subscriber, or moving it on would be a barrier for Close.
func TestModelLeaversSlotIsReusedAfterItsCopy(t *testing.T) {
	model.Check(t, model.Bounds{}, func() {
		b, _ := NewBroadcast[int](2)
		other, s := b.Subscribe(), b.Subscribe()
		b.SendBatch(modelCtx, []int{1, 2})
		other.TryRecv()
		model.Parallel(func() {
			v, err := s.TryRecv()
			model.Assert(v == 1 || err == ErrClosed, "TryRecv = %v, %v", v, err)
		}, func() { s.Close() }, func() { b.TrySend(3) })
	})
}

// A sender that finds no subscriber clears its own slot. One that finds a subscriber on its way in or out does not.
func TestModelItemThatNobodyGetsIsNotHeld(t *testing.T) {
	for name, change := range map[string]func(*Broadcast[*int]) func(){
		"joining": func(b *Broadcast[*int]) func() { return func() { b.Subscribe() } },
		"leaving": func(b *Broadcast[*int]) func() { s := b.Subscribe(); return func() { s.Close() } },
	} {
		t.Run(name, func(t *testing.T) {
			model.Check(t, model.Bounds{}, func() {
				b, _ := NewBroadcast[*int](2)
				model.Parallel(change(b), func() { b.TrySend(new(int)) })
				model.Assert(b.Len() == 1 || b.held()[0] == nil, "the item is still held")
			})
		})
	}
}
