package scenario

import (
	"context"

	"github.com/kernsync/kernsync/queue"
)

var queueFaults = []fault{
	{scenario: "queue/mpmc-wake", flaw: "forgets a receiver", setup: channelWakeUps(forgetting(true), manyToMany), report: "hang", stall: shortStall},
	{scenario: "queue/mpmc-close", flaw: "drops an item", setup: channelEndings(flawed[dropping](queue.NewMPMC[item]), manyToMany, byClose), report: "lost items"},
	{scenario: "queue/mpmc-cancel", flaw: "drops an item on cancellation", setup: channelEndings(flawed[hasty](queue.NewMPMC[item]), manyToMany, byCancel), report: "lost items"},
	{scenario: "queue/mpsc-bursts", flaw: "drops an item", setup: bursts(flawed[dropping](newMPSC), manyToOne), report: "lost items"},
	{scenario: "queue/mpsc-close", flaw: "repeats an item", setup: channelEndings(flawed[repeating](newMPSC), manyToOne, byClose), report: "delivered twice"},
	{scenario: "queue/spmc-bursts", flaw: "repeats an item", setup: bursts(flawed[repeating](newSPMC), oneToMany), report: "delivered twice"},
	{scenario: "queue/spmc-cancel", flaw: "drops an item on cancellation", setup: channelEndings(flawed[hasty](newSPMC), oneToMany, byCancel), report: "lost items"},
	{scenario: "queue/broadcast-wake", flaw: "forgets a sender", setup: channelWakeUps(forgetting(false), oneToOne), report: "hang", stall: shortStall},
	{scenario: "queue/broadcast-order", flaw: "ignores the leader", setup: broadcasts(subscribeAlongside), report: "before its leader"},
	{scenario: "queue/broadcast-order", flaw: "skips an item", setup: broadcasts(subscribeSkipping), report: "subscribers disagree"},
	{scenario: "queue/linked", flaw: "is a stack", setup: pushesAndPops(zero[queue.Stack[item]], checkDelivery), report: "out of order"},
	{scenario: "queue/stack", flaw: "pops an item twice", setup: pushesAndPops(zero[stickyStack], checkDeliveryInAnyOrder), report: "left over"},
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
