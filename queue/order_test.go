package queue

import (
	"context"
	"testing"

	"github.com/kernsync/kernsync/internal/testing/testkit"
)

const sleepers = 8

// lineUp starts each call once the one before it sleeps.
func lineUp(t *testing.T, call func(place int)) (tasks []testkit.Task) {
	for place := range sleepers {
		tasks = append(tasks, testkit.Go(func() { call(place) }))
		testkit.AwaitParked(t, place+1)
	}
	return tasks
}

type orderedSender interface {
	Send(context.Context, int) error
	TrySend(int) error
}

type orderedReceiver interface {
	Recv(context.Context) (int, error)
	TryRecv() (int, error)
}

func TestReceiversAreServedInOrderOfArrival(t *testing.T) {
	check := func(t *testing.T, in orderedSender, out orderedReceiver) {
		tasks := lineUp(t, func(place int) {
			if got, err := out.Recv(t.Context()); got != place || err != nil {
				t.Errorf("receiver %d got %d, %v", place, got, err)
			}
		})
		for item := range sleepers {
			if err := in.Send(t.Context(), item); err != nil {
				t.Fatal(err)
			}
			if got, err := out.TryRecv(); err != ErrEmpty {
				t.Fatalf("TryRecv ahead of a sleeper = %d, %v, want ErrEmpty", got, err)
			}
		}
		testkit.Wait(t, tasks...)
	}
	t.Run("MPMC", func(t *testing.T) { q := must(NewMPMC[int](2)); check(t, q, q) })
	t.Run("SPMC", func(t *testing.T) { q := NewSPMC[int](); check(t, q, q) })
}

func TestSendersAreServedInOrderOfArrival(t *testing.T) {
	const size = 2
	check := func(t *testing.T, in orderedSender, out orderedReceiver) {
		for item := range size {
			if err := in.TrySend(item); err != nil {
				t.Fatal(err)
			}
		}
		tasks := lineUp(t, func(place int) { in.Send(t.Context(), size+place) })
		for want := range size + sleepers {
			if got, err := out.Recv(t.Context()); got != want || err != nil {
				t.Fatalf("Recv = %d, %v, want %d", got, err, want)
			}
			if want < sleepers {
				if err := in.TrySend(-1); err != ErrFull {
					t.Fatalf("TrySend ahead of a sleeper = %v, want ErrFull", err)
				}
			}
		}
		testkit.Wait(t, tasks...)
	}
	t.Run("MPMC", func(t *testing.T) { q := must(NewMPMC[int](size)); check(t, q, q) })
	t.Run("Broadcast", func(t *testing.T) { b := must(NewBroadcast[int](size)); check(t, b, b.Subscribe()) })
}
