package queue

import (
	"context"
	"errors"
	"testing"

	"github.com/kernsync/kernsync/internal/testing/testkit"
)

func TestHeldUpCallSleepsAndHeedsItsContext(t *testing.T) {
	check := func(name string, call func(context.Context) error) {
		t.Run(name, func(t *testing.T) {
			ctx, cancel := context.WithCancel(t.Context())
			var err error
			caller := testkit.Go(func() { err = call(ctx) })
			testkit.AwaitParked(t, 1)
			cancel()
			if testkit.Wait(t, caller); !errors.Is(err, context.Canceled) {
				t.Errorf("the call returned %v, want context.Canceled", err)
			}
		})
	}
	// behind claims a slot as a sender would, and never fills it.
	behind := func(tail *tail, out orderedReceiver) func(context.Context) error {
		tail.word.Add(step)
		return func(ctx context.Context) error { _, err := out.Recv(ctx); return err }
	}
	mpmc, mpsc, spmc, b := must(NewMPMC[int](2)), NewMPSC[int](), NewSPMC[int](), must(NewBroadcast[int](2))
	check("MPMC.Recv", behind(&mpmc.ring.tail, mpmc))
	check("MPSC.Recv", behind(&follow(&mpsc.chain.last).tail, mpsc))
	check("SPMC.Recv", behind(&follow(&spmc.chain.last).tail, spmc))
	check("Subscriber.Recv", behind(&b.tail, b.Subscribe()))

	full := must(NewMPMC[int](2))
	full.SendBatch(t.Context(), []int{1, 2})
	full.ring.head.Add(step)
	check("MPMC.Send", func(ctx context.Context) error { return full.Send(ctx, 3) })
}
