//go:build race && !kernsync_model

package racetest

import (
	"testing"

	"github.com/kernsync/kernsync/kfifo"
	"github.com/kernsync/kernsync/queue"
)

type trySender interface {
	TrySend(*data) error
	Close() error
}

type selectReceiver interface {
	TryRecv() (*data, error)
	Readable() <-chan struct{}
}

type selectSender interface {
	trySender
	Writable() <-chan struct{}
}

func TestSelect(t *testing.T) {
	c, mpmc, b := made(kfifo.NewChan[*data](2)), made(queue.NewMPMC[*data](2)), made(queue.NewBroadcast[*data](2))
	mpsc, spmc := queue.NewMPSC[*data](), queue.NewSPMC[*data]()
	t.Run("Chan", func(t *testing.T) { readable(t, c, c); writable(t, c, c) })
	t.Run("MPMC", func(t *testing.T) { readable(t, mpmc, mpmc); writable(t, mpmc, mpmc) })
	t.Run("MPSC", func(t *testing.T) { readable(t, mpsc, mpsc) })
	t.Run("SPMC", func(t *testing.T) { readable(t, spmc, spmc) })
	t.Run("Broadcast", func(t *testing.T) { s := b.Subscribe(); readable(t, b, s); writable(t, b, s) })
}

func selectAndReceive(r selectReceiver) {
	until(func() bool {
		<-r.Readable()
		d, err := r.TryRecv()
		return err == nil && d.read() == 1
	})
}

func readable(t *testing.T, s trySender, r selectReceiver) {
	send := func() { until(func() bool { return s.TrySend(written()) == nil }) }
	correct(t, "Readable and TryRecv", func() { together(times(items, send), times(items, func() { selectAndReceive(r) })) })
	readinessOrdersNothing(t, "Readable and a send", r.Readable, send)
	readinessOrdersNothing(t, "Readable and Close", r.Readable, func() { s.Close() })
}

func writable(t *testing.T, s selectSender, r selectReceiver) {
	send := func() { until(func() bool { <-s.Writable(); return s.TrySend(written()) == nil }) }
	correct(t, "Writable and TrySend", func() { together(times(items, send), times(items, func() { selectAndReceive(r) })) })
	fill := times(2, send)
	readinessOrdersNothing(t, "Writable and a receive", s.Writable, func() { made(r.TryRecv()) }, fill)
	readinessOrdersNothing(t, "Writable and Close", s.Writable, func() { s.Close() }, fill)
}

func readinessOrdersNothing(t *testing.T, name string, ask func() <-chan struct{}, step func(), prepare ...func()) {
	var d data
	program := func(fs ...func()) func() {
		return func() {
			together(prepare...)
			together(fs...)
		}
	}
	var turn stage
	first := func(f func()) func() { return func() { f(); turn.advance() } }
	second := func(f func()) func() { return func() { turn.await(1); f() } }
	racy(t, name+", asked after", program(first(func() { d.write(); step() }), second(func() { <-ask(); d.read() })))
	racy(t, name+", asked before", program(
		func() { ch := ask(); turn.advance(); <-ch; d.read() },
		second(func() { d.write(); step() })))
	racy(t, name+", learnt from the asker", program(first(func() { d.write(); ask() }), second(func() { step(); d.read() })))
}
