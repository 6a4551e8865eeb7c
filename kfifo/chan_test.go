package kfifo

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"testing"
	"weak"

	"github.com/kernsync/kernsync/internal/testing/chantest"
	"github.com/kernsync/kernsync/internal/testing/testkit"
)

func TestChan(t *testing.T) {
	before := runtime.NumGoroutine()
	chantest.Run(t, chantest.Subject{
		New: func(size int) (chantest.Sender, chantest.Receiver) {
			c := must(NewChan[chantest.Item](size))
			return c, c
		},
		HandOffs: 2_000_000,
	})
	checkGoroutinesEnd(t, before)
}

func checkGoroutinesEnd(t *testing.T, before int) {
	t.Helper()
	testkit.Eventually(t, "all goroutines to end", func() bool { return runtime.NumGoroutine() <= before })
}

func TestChanIsSizedLikeFifo(t *testing.T) {
	for _, size := range []int{-1, 0, 1} {
		if c, err := NewChan[int](size); c != nil || !errors.Is(err, ErrSize) {
			t.Errorf("NewChan(%d) = %v, %v; want ErrSize", size, c, err)
		}
	}
	c := must(NewChan[struct{}](5))
	for range 9 {
		c.TrySend(struct{}{})
	}
	equal(t, "capacity", c.Len(), 8)
}

func TestZeroChanPanicsInsteadOfHanging(t *testing.T) {
	const want = "kfifo: Chan was not made by NewChan"
	var c Chan[int]
	ctx := context.Background()
	testkit.Panics(t, want, func() { c.Send(ctx, 1) })
	testkit.Panics(t, want, func() { c.SendBatch(ctx, []int{1}) })
	testkit.Panics(t, want, func() { c.Recv(ctx) })
	testkit.Panics(t, want, func() { c.RecvBatch(ctx, make([]int, 1)) })
	testkit.Panics(t, want, func() { c.Readable() })
	testkit.Panics(t, want, func() { c.Writable() })
}

// These tests play a Send that has just found the Chan open when Close comes.

func TestSendOvertakenByCloseCountsIfReceiverHasNotEnded(t *testing.T) {
	for _, takenFirst := range []bool{false, true} {
		c := must(NewChan[int](2))
		c.Close()
		c.s.fifo.Put(7)
		var got []int
		drain := func() { got = slices.AppendSeq(got, c.All(t.Context())) }
		if takenFirst {
			testkit.Run(t, drain)
		}
		equal(t, "sent", c.s.commit(1), true)
		testkit.Run(t, drain)
		equal(t, "received", got, []int{7})
	}
}

func TestSendOvertakenByCloseIsTakenBackIfReceiverHasEnded(t *testing.T) {
	c := must(NewChan[*parcel](2))
	checkEnded := func() {
		t.Helper()
		_, err := c.TryRecv()
		equal(t, "TryRecv", err, ErrClosed)
		testkit.Run(t, func() { _, err = c.Recv(t.Context()) })
		equal(t, "Recv", err, ErrClosed)
	}
	c.Close()
	checkEnded()
	var late weak.Pointer[parcel]
	testkit.Run(t, func() {
		p := new(parcel)
		late = weak.Make(p)
		c.s.fifo.Put(p)
	})
	checkEnded()
	equal(t, "sent", c.s.commit(1), false)
	testkit.Eventually(t, "the refused item to be collected", func() bool {
		runtime.GC()
		return late.Value() == nil
	})
	checkEnded()
	equal(t, "Len", c.Len(), 0)
}
