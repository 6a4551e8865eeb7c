package scenario

import (
	"context"

	"github.com/kernsync/kernsync/queue"
	"github.com/kernsync/kernsync/stress/internal/torture"
)

var queueFaults = []torture.Fault{
	{Scenario: "queue/mpmc-wake", Flaw: "forgets a receiver", Setup: channelWakeUps(forgetting(true), manyToMany), Report: "hang", Stall: shortStall},
	{Scenario: "queue/mpmc-close", Flaw: "drops an item", Setup: channelEndings(flawed[dropping](queue.NewMPMC[item]), manyToMany, byClose), Report: "lost items"},
	{Scenario: "queue/mpmc-cancel", Flaw: "drops an item on cancellation", Setup: channelEndings(flawed[hasty](queue.NewMPMC[item]), manyToMany, byCancel), Report: "lost items"},
	{Scenario: "queue/mpsc-bursts", Flaw: "drops an item", Setup: bursts(flawed[dropping](newMPSC), manyToOne), Report: "lost items"},
	{Scenario: "queue/mpsc-close", Flaw: "repeats an item", Setup: channelEndings(flawed[repeating](newMPSC), manyToOne, byClose), Report: "delivered twice"},
	{Scenario: "queue/spmc-bursts", Flaw: "repeats an item", Setup: bursts(flawed[repeating](newSPMC), oneToMany), Report: "delivered twice"},
	{Scenario: "queue/spmc-cancel", Flaw: "drops an item on cancellation", Setup: channelEndings(flawed[hasty](newSPMC), oneToMany, byCancel), Report: "lost items"},
	{Scenario: "queue/broadcast-wake", Flaw: "forgets a sender", Setup: channelWakeUps(forgetting(false), oneToOne), Report: "hang", Stall: shortStall},
	{Scenario: "queue/broadcast-order", Flaw: "ignores the leader", Setup: broadcasts(subscribeAlongside), Report: "before its leader"},
	{Scenario: "queue/broadcast-order", Flaw: "skips an item", Setup: broadcasts(subscribeSkipping), Report: "subscribers disagree"},
	{Scenario: "queue/linked", Flaw: "is a stack", Setup: pushesAndPops(zero[queue.Stack[item]], checkDelivery), Report: "out of order"},
	{Scenario: "queue/stack", Flaw: "pops an item twice", Setup: pushesAndPops(zero[stickyStack], checkDeliveryInAnyOrder), Report: "left over"},
}

type wrappedChannel = struct{ channel }

func flawed[F ~wrappedChannel, C channel](newChannel func(int) (C, error)) func(int) (F, error) {
	return func(size int) (F, error) {
		c, err := newChannel(size)
		return F{c}, err
	}
}

func unlucky(it item) bool { return it.checksum%64 == 1 }

type dropping wrappedChannel

func (c dropping) Recv(ctx context.Context) (item, error) {
	it, err := c.channel.Recv(ctx)
	if unlucky(it) {
		return c.channel.Recv(ctx)
	}
	return it, err
}

type repeating wrappedChannel

func (c repeating) Send(ctx context.Context, it item) error {
	err := c.channel.Send(ctx, it)
	if unlucky(it) {
		c.channel.Send(ctx, it)
	}
	return err
}

type hasty wrappedChannel

func (c hasty) Recv(ctx context.Context) (item, error) {
	it, err := c.channel.Recv(ctx)
	if ctx.Err() != nil {
		return item{}, ctx.Err()
	}
	return it, err
}

func subscribeAlongside(s subscription) channel { return subscription{s.Broadcast, s.Subscribe()} }
func subscribeSkipping(s subscription) channel  { return dropping{subscribe(s)} }

type stickyStack struct{ queue.Stack[item] }

func (s *stickyStack) Pop() (item, bool) {
	it, ok := s.Stack.Pop()
	if unlucky(it) {
		s.Push(it)
	}
	return it, ok
}
