package chantest

import (
	"context"
	"runtime"
	"testing"
	"weak"

	"github.com/kernsync/kernsync/internal/testing/testkit"
)

func (s Subject) keepsNoReceivedItem(t *testing.T) {
	for _, receive := range receives {
		q := s.open(t, 4)
		var taken, queued weak.Pointer[parcel]
		testkit.Run(t, func() { // its stack, and any copy there, ends with it
			taken, queued = sendParcel(t, q), sendParcel(t, q)
			if err := receive.do(t.Context(), q, new(Item)); err != nil {
				t.Errorf("%s: %v", receive.name, err)
			}
		})
		testkit.Eventually(t, "the item from "+receive.name+" to be collected", func() bool {
			runtime.GC()
			return taken.Value() == nil
		})
		if queued.Value() == nil {
			t.Errorf("after %s a queued item was collected", receive.name)
		}
		runtime.KeepAlive(q)
	}
}

func sendParcel(t *testing.T, q queue) weak.Pointer[parcel] {
	p := new(parcel)
	if err := q.TrySend(Item{parcel: p}); err != nil {
		t.Errorf("TrySend: %v", err)
	}
	return weak.Make(p)
}

func (s Subject) doesNotAllocate(t *testing.T) {
	q, ctx, batch := s.open(t, 4), cancelled(), make([]Item, 5)
	testkit.NoAllocs(t, func() { // each call both succeeds and fails
		for range 3 {
			q.Send(ctx, Item{})
			q.TrySend(Item{})
		}
		for range 3 {
			q.Recv(ctx)
			q.TryRecv()
		}
		q.SendBatch(ctx, batch)
		q.RecvBatch(ctx, batch)
		q.RecvBatch(ctx, batch)
	})
}

func (s Subject) waitingDoesNotAllocate(t *testing.T) {
	for _, ctx := range []context.Context{context.Background(), t.Context()} {
		q := s.open(t, smallest)
		receiver := testkit.Go(func() {
			for range q.All(ctx) {
			}
		})
		testkit.NoAllocs(t, func() {
			for range 4 * smallest { // on one processor, both sides must park
				q.Send(ctx, Item{})
			}
		})
		q.Close()
		testkit.Wait(t, receiver)
	}
}
