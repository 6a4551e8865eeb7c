package scenario

import (
	"time"

	"github.com/kernsync/kernsync/internal/park"
	"github.com/kernsync/kernsync/kfifo"
	"github.com/kernsync/kernsync/queue"
	"github.com/kernsync/kernsync/stress/internal/torture"
)

var selectFaults = []torture.Fault{
	{Scenario: "kfifo/chan-select", Flaw: "misses an item", Setup: selectWakeUps(deafened(kfifo.NewChan[item], true), oneToOne), Report: "hang", Stall: shortStall},
	{Scenario: "kfifo/chan-select", Flaw: "misses room", Setup: selectWakeUps(deafened(kfifo.NewChan[item], false), oneToOne), Report: "hang", Stall: shortStall},
	{Scenario: "queue/mpmc-select", Flaw: "misses room", Setup: selectWakeUps(deafened(queue.NewMPMC[item], false), manyToMany), Report: "hang", Stall: shortStall},
	{Scenario: "queue/mpsc-select", Flaw: "misses an item", Setup: selectWakeUps(deafened(newMPSC, true), manyToOne), Report: "hang", Stall: shortStall},
	{Scenario: "queue/spmc-select", Flaw: "misses an item", Setup: selectWakeUps(deafened(newSPMC, true), oneToMany), Report: "hang", Stall: shortStall},
	{Scenario: "queue/broadcast-select", Flaw: "misses room", Setup: selectWakeUps(deafened(newSoleSubscription, false), oneToOne), Report: "hang", Stall: shortStall},
}

// A deafChannel misses the first readiness that one of its sides has to wait for. That side goes on
// after the watchdog has had its say, so that no goroutine outlives the hunt.
type deafChannel struct {
	selectable
	receiver, missed bool
}

func deafened[C selectable](newChannel func(int) (C, error), receiver bool) func(int) (*deafChannel, error) {
	return func(size int) (*deafChannel, error) {
		c, err := newChannel(size)
		return &deafChannel{selectable: c, receiver: receiver}, err
	}
}

func (c *deafChannel) Readable() <-chan struct{} { return c.miss(true, c.selectable.Readable()) }

func (c *deafChannel) Writable() <-chan struct{} {
	return c.miss(false, c.selectable.(writable).Writable())
}

func (c *deafChannel) miss(receiver bool, ready <-chan struct{}) <-chan struct{} {
	if receiver != c.receiver || c.missed || park.IsDone(ready) {
		return ready
	}
	c.missed = true
	late := make(chan struct{})
	time.AfterFunc(3*shortStall, func() { close(late) })
	return late
}
