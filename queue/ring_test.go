package queue

import (
	"runtime"
	"slices"
	"testing"

	"github.com/kernsync/kernsync/internal/testing/testkit"
)

func TestLosingARaceIsNeitherFullNorEmpty(t *testing.T) {
	const goroutines, each = 8, 256
	q, b := must(NewMPMC[int](goroutines*each)), must(NewBroadcast[int](goroutines*each))
	s := b.Subscribe()
	allSucceed := func(name string, try func() error) {
		testkit.Run(t, testkit.Copies(goroutines, func() {
			for range each {
				if err := try(); err != nil {
					t.Errorf("%s: %v", name, err)
					return
				}
			}
		})...)
	}
	for range testkit.Scale(100) {
		allSucceed("MPMC.TrySend", func() error { return q.TrySend(1) })
		allSucceed("Broadcast.TrySend", func() error { return b.TrySend(1) })
		if q.TrySend(1) != ErrFull || b.TrySend(1) != ErrFull {
			t.Fatal("a full queue did not say so")
		}
		allSucceed("MPMC.TryRecv", func() error { _, err := q.TryRecv(); return err })
		s.RecvBatch(t.Context(), make([]int, goroutines*each))
	}
}

// waitsOut checks that call does not return until a peer has finished its step.
func waitsOut(t *testing.T, call func() error, finish func()) {
	t.Helper()
	var err error
	caller := testkit.Go(func() { err = call() })
	for range 100 {
		runtime.Gosched()
	}
	early := caller.Done()
	finish()
	if testkit.Wait(t, caller); early || err != nil {
		t.Errorf("the call returned %v, early: %v; want it to wait and succeed", err, early)
	}
}

func TestTryRecvWaitsOutAClaimedSlotEvenAfterClose(t *testing.T) {
	for _, closing := range []bool{false, true} {
		q := must(NewMPMC[int](2))
		claimed := q.ring.tail.word.Add(step) - step
		if closing {
			q.Close()
		}
		waitsOut(t, func() error { _, err := q.TryRecv(); return err }, func() {
			q.ring.slots.fill(claimed, []int{1})
			q.receivers.notify()
		})
	}
}

func TestTrySendWaitsOutASlotBeingEmptied(t *testing.T) {
	q := must(NewMPMC[int](2))
	q.SendBatch(t.Context(), []int{1, 2})
	claimed := q.ring.head.Add(step) - step
	waitsOut(t, func() error { return q.TrySend(3) }, func() {
		q.ring.slots.drain(claimed, make([]int, 1))
		q.senders.notify()
	})
}

func TestPositionsWrap(t *testing.T) {
	const size = 4
	q, u, b := must(NewMPMC[int](size)), new(unbounded[int]), must(NewBroadcast[int](size))
	u.chain.init(size, size, false)
	s := b.Subscribe()
	for name, c := range map[string]struct {
		tail   *tail
		put    func([]int) (int, error)
		take   func([]int) (int, error)
		length func() int
	}{
		"MPMC":      {&q.ring.tail, q.put, q.take, q.Len},
		"chain":     {&follow(&u.chain.last).tail, u.chain.put, u.chain.take, u.Len},
		"Broadcast": {&b.tail, b.put, s.take, b.Len},
	} {
		start := c.tail.load()
		testkit.Run(t, func() {
			for i := range 8 { // three at a time, so that a batch straddles the wrap
				want, got := []int{i, -i, 2 * i}, make([]int, size)
				sent := 0
				for range want {
					n, _ := c.put(want[sent:])
					sent += n
				}
				length := c.length()
				if n, err := c.take(got); length != len(want) || !slices.Equal(got[:n], want) {
					t.Errorf("%s: Len = %d, then received %v, %v; want %v", name, length, got[:n], err, want)
				}
			}
		})
		if end := c.tail.load(); end >= start {
			t.Errorf("%s: the tail went from %#x to %#x without wrapping", name, start, end)
		}
	}
}
