//go:build kernsync_model

package queue

import (
	"context"
	"slices"
	"testing"

	"github.com/kernsync/kernsync/internal/model"
)

// A call that is carried out as it is cancelled must report it, and one that reports failure must have
// done nothing.
func TestModelHandOffRacesCancellation(t *testing.T) {
	t.Run("receiver", func(t *testing.T) {
		checkEach(t, []string{"MPMC", "SPMC"}, model.Bounds{Random: 1500}, func(s modelSender, r modelReceiver) {
			ctx, cancel := context.WithCancel(modelCtx)
			var got []int
			model.Parallel(cancel, func() { s.TrySend(1) }, func() { got = modelRecv(ctx, r, 1) })
			if v, err := r.TryRecv(); err == nil {
				got = append(got, v)
			}
			model.Assert(slices.Equal(got, []int{1}), "received %v", got)
		})
	})
	t.Run("sender", func(t *testing.T) {
		checkEach(t, []string{"MPMC"}, model.Bounds{Random: 1500}, func(s modelSender, r modelReceiver) {
			ctx, cancel := context.WithCancel(modelCtx)
			s.SendBatch(modelCtx, []int{1, 2})
			var err error
			model.Parallel(cancel, func() { r.TryRecv() }, func() { err = s.Send(ctx, 3) })
			s.Close()
			got := modelRecv(modelCtx, r, 9)
			model.Assert(slices.Contains(got, 3) == (err == nil), "Send: %v, but received %v", err, got)
		})
	})
}

// The Try call must return, with nothing, even when it finds the sender halfway through the slot.
func TestModelTryStaysBehindASleeper(t *testing.T) {
	model.Check(t, model.Bounds{Random: 3000}, func() {
		q, _ := NewMPMC[int](2)
		asleep := func() {
			for q.receivers.isEmpty() {
				model.Yield()
			}
		}
		model.Parallel(func() { q.Recv(modelCtx) }, func() {
			asleep()
			model.Parallel(func() { q.TrySend(1) }, func() {
				_, err := q.TryRecv()
				model.Assert(err == ErrEmpty, "TryRecv behind a sleeper: %v", err)
			})
		})
	})
}

// Close may find the sender halfway through its slot, with receivers asleep behind that.
func TestModelCloseWaitsForAHeldUpItem(t *testing.T) {
	checkEach(t, []string{"MPMC"}, model.Bounds{Random: 3000}, func(s modelSender, r modelReceiver) {
		var err error
		received := 0
		recv := func() {
			n := len(modelRecv(modelCtx, r, 9))
			received += n
		}
		model.Parallel(recv, recv, func() { err = s.TrySend(1) }, func() { s.Close() })
		model.Assert((received == 1) == (err == nil) && received <= 1, "TrySend: %v, but received %d", err, received)
	})
}
