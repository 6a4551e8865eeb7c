// Package chantest is the one test suite for every queue that has the methods and
// rules of kfifo.Chan. Only tests may import it.
package chantest

import (
	"context"
	"iter"
	"testing"
)

// An Item is what the suite sends.
type Item struct {
	from, seq int
	parcel    *parcel
}

// A parcel is too large to share an allocation with another.
type parcel [64]byte

// A Sender is the sending side of a queue.
type Sender interface {
	Send(context.Context, Item) error
	TrySend(Item) error
	SendBatch(context.Context, []Item) (int, error)
	Close() error
}

// A Receiver is the receiving side of a queue.
type Receiver interface {
	Recv(context.Context) (Item, error)
	TryRecv() (Item, error)
	RecvBatch(context.Context, []Item) (int, error)
	All(context.Context) iter.Seq[Item]
	Readable() <-chan struct{}
	Len() int
}

// bounded is what the Sender has too, unless the Subject is Unbounded.
type bounded interface {
	Writable() <-chan struct{}
	Cap() int
}

// A Subject describes the queue under test.
type Subject struct {
	// New returns both sides of an empty queue, whose size is rounded up to a power of two.
	New func(size int) (Sender, Receiver)

	Unbounded     bool // it ignores size, never makes a sender wait, and may allocate
	ManySenders   bool // calls of the Sender may overlap
	ManyReceivers bool // calls of the Receiver may overlap, and share out the items
	HandOffs      int  // the length of the search for a lost wake-up, if not the default
}

// Run runs the suite as subtests of t, which must not be parallel.
func Run(t *testing.T, s Subject) {
	t.Run("FollowsModel", s.followsModel)
	t.Run("EverySendWakesEveryReceive", s.everySendWakesEveryReceive)
	t.Run("CloseEndsReceives", s.closeEndsReceives)
	t.Run("CancelEndsReceives", s.cancelEndsReceives)
	if !s.Unbounded {
		t.Run("EveryReceiveWakesEverySend", s.everyReceiveWakesEverySend)
		t.Run("CloseEndsSends", s.closeEndsSends)
		t.Run("CancelEndsSends", s.cancelEndsSends)
		t.Run("SendBatchWaitsForAll", s.sendBatchWaitsForAll)
		t.Run("DoesNotAllocate", s.doesNotAllocate)
		t.Run("WaitingDoesNotAllocate", s.waitingDoesNotAllocate)
		t.Run("CapIsWhatFits", s.capIsWhatFits)
	}
	t.Run("Select", s.selects)
	t.Run("AllStopsThoughItemsKeepComing", s.allStopsThoughItemsKeepComing)
	t.Run("LosesNoWakeUp", s.losesNoWakeUp)
	t.Run("CloseRacesBothSides", s.closeRacesBothSides)
	t.Run("CancelRacesBothSides", s.cancelRacesBothSides)
	t.Run("WaitersUseNoCPU", s.waitersUseNoCPU)
	t.Run("KeepsNoReceivedItem", s.keepsNoReceivedItem)
}

type queue struct {
	Sender
	Receiver
}

func (q queue) Writable() <-chan struct{} { return q.Sender.(bounded).Writable() }

// open returns a queue that is closed when the test ends, to free any waiter.
func (s Subject) open(t *testing.T, size int) queue {
	q := s.queue(size)
	t.Cleanup(func() { q.Close() })
	return q
}

func (s Subject) queue(size int) queue {
	sender, receiver := s.New(size)
	return queue{sender, receiver}
}

func (s Subject) senders() int   { return crowd(s.ManySenders) }
func (s Subject) receivers() int { return crowd(s.ManyReceivers) }

func crowd(many bool) int {
	if many {
		return 3
	}
	return 1
}

// numbered returns n items of one sender, counting from first.
func numbered(from, first, n int) []Item {
	items := make([]Item, n)
	for i := range items {
		items[i] = Item{from: from, seq: first + i}
	}
	return items
}

func cancelled() context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	return ctx
}
