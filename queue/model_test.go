//go:build kernsync_model

package queue

import (
	"context"
	"slices"
	"testing"

	"github.com/kernsync/kernsync/internal/model"
)

type modelSender interface {
	Send(context.Context, int) error
	TrySend(int) error
	SendBatch(context.Context, []int) (int, error)
	Close() error
}

type modelReceiver interface {
	Recv(context.Context) (int, error)
	TryRecv() (int, error)
}

func modelChain(doubles bool) (modelSender, modelReceiver) {
	q := smallChain[int](doubles)
	return q, q
}

// Each has room for two items at first.
var modelQueues = map[string]func() (modelSender, modelReceiver){
	"MPMC": func() (modelSender, modelReceiver) {
		q, _ := NewMPMC[int](2)
		return q, q
	},
	"MPSC": func() (modelSender, modelReceiver) { return modelChain(false) },
	"SPMC": func() (modelSender, modelReceiver) { return modelChain(true) },
	"Broadcast": func() (modelSender, modelReceiver) {
		b, _ := NewBroadcast[int](2)
		return b, b.Subscribe()
	},
}

func checkEach(t *testing.T, names []string, bounds model.Bounds, body func(modelSender, modelReceiver)) {
	for _, name := range names {
		t.Run(name, func(t *testing.T) {
			model.Check(t, bounds, func() { body(modelQueues[name]()) })
		})
	}
}

var (
	everyQueue = []string{"MPMC", "MPSC", "SPMC", "Broadcast"}
	modelCtx   = context.Background()
)

func modelRecv(ctx context.Context, r modelReceiver, most int) (got []int) {
	for len(got) < most {
		v, err := r.Recv(ctx)
		if err != nil {
			break
		}
		got = append(got, v)
	}
	return got
}

// Nothing closes here, since a Close would make up for a lost wake-up.
func TestModelLosesNoWakeUp(t *testing.T) {
	checkEach(t, everyQueue, model.Bounds{}, func(s modelSender, r modelReceiver) {
		items := []int{1, 2, 3}
		model.Parallel(func() { s.SendBatch(modelCtx, items) }, func() {
			got := modelRecv(modelCtx, r, 3)
			model.Assert(slices.Equal(got, items), "received %v", got)
		})
	})
}

func TestModelSendersRaceClose(t *testing.T) {
	checkEach(t, []string{"MPMC", "MPSC", "Broadcast"}, model.Bounds{Random: 3000}, func(s modelSender, r modelReceiver) {
		var sent, got []int
		var reason model.Plain[int]
		send := func(items ...int) func() {
			return func() {
				n, err := s.SendBatch(modelCtx, items)
				if sent = append(sent, items[:n]...); err != nil {
					reason.Get()
				}
			}
		}
		model.Parallel(send(1, 2, 3), send(4, 5), func() {
			got = modelRecv(modelCtx, r, 9)
			reason.Get()
		}, func() {
			reason.Set(1)
			s.Close()
		})
		slices.Sort(sent)
		slices.Sort(got)
		model.Assert(slices.Equal(sent, got), "sent %v, received %v", sent, got)
	})
}

// The receivers that are not cancelled must get their items, whoever is woken first.
func TestModelCancelledReceiverStrandsNoItem(t *testing.T) {
	checkEach(t, []string{"MPMC", "SPMC"}, model.Bounds{Random: 5000}, func(s modelSender, r modelReceiver) {
		ctx, cancel := context.WithCancel(modelCtx)
		var got []int
		recv := func(n int) func() {
			return func() {
				mine := modelRecv(modelCtx, r, n)
				got = append(got, mine...)
				mine = slices.DeleteFunc(mine, func(v int) bool { return v == 5 }) // another sender's
				model.Assert(slices.IsSorted(mine), "received %v", mine)
			}
		}
		model.Parallel(recv(1), recv(3), cancel, func() { s.SendBatch(modelCtx, []int{1, 2, 3, 4}) }, func() {
			if _, err := r.Recv(ctx); err == nil {
				s.Send(modelCtx, 5) // in place of the one that it took
			}
		})
		slices.Sort(got)
		model.Assert(len(slices.Compact(got)) == 4, "received %v", got)
	})
}

func TestModelCancelledSenderStrandsNoRoom(t *testing.T) {
	checkEach(t, []string{"MPMC", "Broadcast"}, model.Bounds{Random: 3000}, func(s modelSender, r modelReceiver) {
		ctx, cancel := context.WithCancel(modelCtx)
		s.SendBatch(modelCtx, []int{1, 2})
		send := func() { s.Send(modelCtx, 3) }
		model.Parallel(send, send, cancel, func() { s.Send(ctx, 4) }, func() { modelRecv(modelCtx, r, 3) })
	})
}

// The queue is never full in the first case, and never empty in the second.
func TestModelFullAndEmptyAreTrue(t *testing.T) {
	bounds := model.Bounds{Preemptions: 1, Weak: 4}
	t.Run("full", func(t *testing.T) {
		checkEach(t, []string{"MPMC"}, bounds, func(s modelSender, r modelReceiver) {
			s.TrySend(1)
			model.Parallel(func() {
				r.TryRecv()
				s.TrySend(2)
			}, func() { model.Assert(s.TrySend(3) == nil, "TrySend failed") })
		})
	})
	t.Run("empty", func(t *testing.T) {
		checkEach(t, []string{"MPMC"}, bounds, func(s modelSender, r modelReceiver) {
			s.TrySend(1)
			model.Parallel(func() {
				s.TrySend(2)
				r.TryRecv()
			}, func() {
				_, err := r.TryRecv()
				model.Assert(err == nil, "TryRecv: %v", err)
			})
		})
	})
}

// The receiver gives the grown ring back while the sender may be using it.
func TestModelShrinkingLosesNothing(t *testing.T) {
	model.Check(t, model.Bounds{}, func() {
		q := smallChain[int](true)
		q.SendBatch(modelCtx, []int{1, 2, 3})
		got, n := make([]int, 4), 0
		model.Parallel(func() { q.TrySend(4) }, func() {
			for n < len(got) {
				more, _ := q.RecvBatch(modelCtx, got[n:])
				n += more
			}
		})
		model.Assert(slices.Equal(got, []int{1, 2, 3, 4}), "received %v", got)
		model.Assert(slices.Equal(q.chain.ringSizes(), []int{2}), "a large ring remains")
	})
}

func TestModelLinkedAndStack(t *testing.T) {
	for name, fresh := range map[string]func() container[int]{
		"Linked": func() container[int] { return new(Linked[int]) },
		"Stack":  func() container[int] { return new(Stack[int]) },
	} {
		t.Run(name, func(t *testing.T) {
			model.Check(t, model.Bounds{}, func() {
				c, sum := fresh(), 0
				use := func(v int) func() {
					return func() {
						c.Push(v)
						got, ok := c.Pop()
						model.Assert(ok, "empty after a Push")
						sum += got
					}
				}
				model.Parallel(use(1), use(10))
				_, more := c.Pop()
				model.Assert(sum == 11 && !more, "popped %d, more: %v", sum, more)
			})
		})
	}
}
