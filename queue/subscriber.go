package queue

import (
	"context"
	"iter"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/errs"
	"github.com/kernsync/kernsync/internal/park"
	"github.com/kernsync/kernsync/internal/race"
	"github.com/kernsync/kernsync/internal/ring"
	"github.com/kernsync/kernsync/internal/spin"
)

// A Subscriber receives every item that is sent to a [Broadcast] after it subscribed. One goroutine at a
// time may receive from it. It holds the senders back until it is closed.
//
// A subscriber is done with the items that it has received when it next asks for one, or is closed. All
// that the caller of that method did before it is ordered before their receipt by those who come after this
// subscriber. So if they rely on its work, only its own goroutine should close it. Other subscribers are
// not ordered with it, and must treat what an item points to as read-only.
type Subscriber[T any] struct {
	from      *Broadcast[T]
	older     arch.Pointer[Subscriber[T]] // the next in the Broadcast's list; kept for those who pass after it has left
	newer     *Subscriber[T]
	listed    bool
	leaders   subscriberSet[T] // those that it comes straight after
	followers subscriberSet[T] // those that come straight after it
	left      arch.Uint32

	_        ring.Pad
	received arch.Uint64  // the position of its next item
	done     arch.Uint64  // kept up only while it has followers
	copying  arch.Uint32  // 1 while it may be reading slots
	lags     arch.Uint32  // 1 while it is the sweep's laggard
	waiter   park.WaitSet // its goroutine, for an item
	watcher  park.Signal  // the same, in a select
	closers  park.WaitSet // those in Close, for the end of its copying
}

// Recv returns the next item, waiting for one. It fails with the context's error, or with
// [ErrClosed] once the queue is closed and all that was sent has been received. It fails
// with ErrClosed at once if the Subscriber is closed. Only the Subscriber's one goroutine may call it.
func (s *Subscriber[T]) Recv(ctx context.Context) (T, error) {
	var v [1]T
	_, err := s.take(v[:])
	if err != nil {
		_, err = s.RecvBatch(ctx, v[:])
	}
	return v[0], err
}

// TryRecv is Recv without the wait for an item: it fails with [ErrEmpty] instead.
func (s *Subscriber[T]) TryRecv() (T, error) {
	var v [1]T
	_, err := s.take(v[:])
	if err == errHeldUp {
		_, err = s.await(nil, v[:], nil)
	}
	return v[0], err
}

// RecvBatch is Recv for as many of the next items as are ready and fit in dst, and returns how
// many. It waits for the first, unless dst is empty.
func (s *Subscriber[T]) RecvBatch(ctx context.Context, dst []T) (int, error) {
	if len(dst) == 0 {
		return 0, nil
	}
	n, err := s.take(dst)
	settled := func() bool {
		n, err = s.take(dst)
		return err != ErrEmpty && err != errHeldUp
	}
	if err != ErrEmpty && err != errHeldUp || s.from.subscribers.Poll(settled) {
		return n, err
	}
	if n, err = s.await(ctx.Done(), dst, ErrEmpty); err == ErrEmpty || err == errHeldUp {
		err = errs.OfDone(ctx)
	}
	return n, err
}

// await repeats take while it fails with errHeldUp or the other given error, and done is open.
func (s *Subscriber[T]) await(done <-chan struct{}, dst []T, blocked error) (n int, err error) {
	unhindered := func() bool {
		n, err = s.take(dst)
		return err != errHeldUp
	}
	s.from.senders.pacer.PeerSleeps()
	s.waiter.Sleep(s.from.senders.kind, done, func() bool {
		if !spin.Until(spin.Step, unhindered) {
			// Orders our announcement before the last look at the stamp. Pairs with notifySubscribers.
			arch.HeavyMb()
			unhindered()
		}
		return err == nil || err != errHeldUp && err != blocked
	})
	return n, err
}

// All calls Recv until the queue is closed and drained or ctx is done, even if items keep coming;
// ctx.Err tells which.
func (s *Subscriber[T]) All(ctx context.Context) iter.Seq[T] { return all(ctx, s.Recv) }

// Readable returns a channel for a select, on the terms of [MPMC.Readable]. It counts as asking for an item.
// Only the Subscriber's one goroutine may call it. It does not wait.
func (s *Subscriber[T]) Readable() <-chan struct{} {
	b := s.broadcast()
	s.finishReceived()
	return s.watcher.Watch(b.senders.kind, s.canTake)
}

// Len returns how many items it has yet to receive. Anyone may call it. It does not wait, and may be stale.
func (s *Subscriber[T]) Len() int {
	if s.left.ReadOnce() != 0 {
		return 0
	}
	return s.broadcast().slots.length(s.received.ReadOnce(), s.from.tail.word.ReadOnce())
}

// Close leaves the Broadcast, giving up the items not yet received, so that neither senders nor other
// subscribers wait for this one any more. Anyone may call it, at any time and more than once. It waits only
// for a send or receive that is halfway through, and always returns nil.
func (s *Subscriber[T]) Close() error {
	b := s.broadcast()
	// Release: what the caller did before the leaving. Pairs with hasLeft.
	s.left.Swap(1)
	// Orders the leaving before the look at copying. Pairs with the LightMb in copy.
	arch.HeavyMb()
	s.wakeIfReady()
	// Acquire: its reads of the slots before they are freed. Pairs with copy.
	s.closers.Until(park.Plain, func() bool { return s.copying.LoadAcquire() == 0 })
	followers := b.remove(s)
	b.sweepAfterChange()
	for _, f := range followers {
		f.wakeIfReady()
	}
	return nil
}

func (s *Subscriber[T]) broadcast() *Broadcast[T] {
	if s.from == nil {
		panic(notMade)
	}
	return s.from
}

func (s *Subscriber[T]) hasLeft() bool {
	// Acquire: the leaving before an ErrClosed. Pairs with Close.
	return s.left.LoadAcquire() != 0
}

// finishReceived passes the items that it has received on to its followers.
func (s *Subscriber[T]) finishReceived() {
	next := s.received.ReadOnce()
	if s.followers.isEmpty() || s.done.ReadOnce() == next {
		return
	}
	// Release: its work on the items before its followers receive them. Pairs with advanced.
	s.done.Swap(next)
	// Orders that before the look for sleepers. Pairs with the barriers in WaitSet.Sleep and Signal.Watch.
	park.AfterUpdate()
	for _, f := range s.followers.load() {
		f.wakeIfReady()
	}
}

func (s *Subscriber[T]) take(dst []T) (int, error) {
	b, next := s.broadcast(), s.received.ReadOnce()
	if !s.followers.isEmpty() {
		s.finishReceived()
	}
	limit := s.permitted(next, len(dst))
	if n := s.copy(next, dst[:limit]); n > 0 {
		s.advanced()
		return n, nil
	}
	switch tail := b.tail.load(); {
	case s.hasLeft() || tail == next|closed:
		return 0, ErrClosed
	case tail == next || limit == 0:
		return 0, ErrEmpty
	}
	return 0, errHeldUp
}

// permitted returns how many of the wanted items from a position on its leaders are done with.
//
//go:norace
func (s *Subscriber[T]) permitted(next uint64, wanted int) int {
	for _, leader := range s.leaders.load() {
		wanted = min(wanted, s.from.slots.length(next, leader.done.ReadOnce()))
		race.Acquire(&leader.done) // the detector does not see the barrier in advanced
	}
	return wanted
}

// copy receives the items that are ready, unless the Subscriber has left and their slots may be reused.
func (s *Subscriber[T]) copy(next uint64, dst []T) (n int) {
	slots := &s.from.slots
	s.copying.WriteOnce(1)
	// Orders that before the look at left. Pairs with the HeavyMb in Close.
	arch.LightMb()
	if s.left.ReadOnce() == 0 {
		for at := next; n < len(dst) && slots.at(at).says(slots.lap(at), filled); at, n = at+step, n+1 {
			dst[n] = slots.at(at).peek()
		}
	}
	race.Disable() // a receipt orders nothing
	if n > 0 {
		// Release: the reads of the slots before they are freed. Pairs with sweep.
		s.received.Swap(next + uint64(n)*step)
	}
	// Release: the reads of the slots before Close frees them. Pairs with Close.
	s.copying.StoreRelease(0)
	// Orders that before the look at left. Pairs with the HeavyMb in Close.
	arch.LightMb()
	if s.left.ReadOnce() != 0 {
		s.closers.Wake()
	}
	race.Enable()
	return n
}

// advanced follows a receipt.
func (s *Subscriber[T]) advanced() {
	// Orders the receipt before the look at lags and for senders; pairs with watch and waitLine.join. It also orders
	// the look at the leaders before the caller's use of the items; pairs with take.
	park.AfterUpdate()
	race.Disable() // the sweep orders nothing
	due := s.lags.ReadOnce() != 0 && (s.from.slots.pointers || s.from.senders.isAwaited())
	race.Enable()
	if due {
		s.from.sweep()
		s.from.senders.notify()
	}
}

func (s *Subscriber[T]) wakeIfReady() {
	if s.waiter.HasSleepers() && s.canTake() {
		s.waiter.WakeAll()
	}
	if s.watcher.IsArmed() && s.canTake() {
		s.watcher.Fire()
	}
}

func (s *Subscriber[T]) canTake() bool {
	next, tail := s.received.ReadOnce(), s.from.tail.word.ReadOnce()
	race.Disable() // whoever asks is not ordered after the leaders
	ready := s.left.ReadOnce() != 0 || tail == next|closed || tail != next && s.permitted(next, 1) > 0
	race.Enable()
	return ready
}
