package shm

import (
	"context"
	"time"

	"github.com/kernsync/kernsync/internal/spin"
	"github.com/kernsync/kernsync/kfifo/shm/internal/sleep"
)

// The shared holders of a role move its index in turns, under a file lock. The
// kernel's own wait for such a lock cannot be cancelled, so they only ever try it,
// and sleep on a bell in between.

// turnPatience bounds TrySend's wait for the turn. A writer has it for one copy or
// one lease, so that it outlasts this only if it is stopped or starved of CPU.
const turnPatience = 100 * time.Millisecond

// tryTurn sets hasTurn, with the cursor up to date, if the turn is free.
func (h *handle) tryTurn() (err error) {
	if h.hasTurn, err = h.segment.tryLock(h.role.turnLock(), false); !h.hasTurn {
		return err
	}
	if err = h.resume(); err != nil {
		h.passTurn()
	}
	return err
}

// passTurn ends a shared holder's turn, if it has one.
func (h *handle) passTurn() error {
	if !h.shared || !h.hasTurn {
		return nil
	}
	return h.unlockTurn()
}

func (h *handle) unlockTurn() error {
	h.hasTurn = false
	h.lease.end()
	err := h.segment.unlock(h.role.turnLock())
	h.own.turn.Ring()
	return err
}

// Each try is a system call. So many take about as long as a sleep and a wake-up.
const turnTries = 4

// spinForTurn tries for the turn a few times.
func (h *handle) spinForTurn() (err error) {
	for tries := 1; ; tries++ {
		if err = h.tryTurn(); h.hasTurn || err != nil || tries == turnTries || !spin.Possible() {
			return err
		}
		spin.Backoff()
	}
}

// sleepForTurn sleeps at most once, and may or may not get the turn.
func (h *handle) sleepForTurn(ctx context.Context, timeout time.Duration) error {
	if err := h.interruption(ctx); err != nil {
		return err
	}
	h.setAlarm(ctx)
	var tryErr error
	if err := h.own.turn.Sleep(timeout, func() bool {
		tryErr = h.tryTurn()
		return h.hasTurn || tryErr != nil || h.interruption(ctx) != nil
	}); err != nil {
		return err
	}
	if h.hasTurn || tryErr != nil {
		return tryErr
	}
	return h.tryTurn()
}

func (h *handle) awaitTurn(ctx context.Context, frame uint32) error {
	err := h.spinForTurn()
	for err == nil && !h.hasTurn {
		if err = h.interruption(ctx); err != nil {
			break
		}
		if h.waitInLine(ctx, frame) {
			err = h.tryTurn()
		} else {
			err = h.sleepForTurn(ctx, sleepTimeout)
		}
	}
	return err
}

// askForTurn is awaitTurn for the calls that do not wait. A reader gives up at
// once, since another keeps the turn from Peek to Commit.
func (h *handle) askForTurn() error {
	err := h.spinForTurn()
	if err != nil || h.hasTurn || h.role == reading {
		return err
	}
	deadline := sleep.Now() + turnPatience
	for left := turnPatience; err == nil && !h.hasTurn && left > 0; left = deadline - sleep.Now() {
		err = h.sleepForTurn(context.Background(), left)
	}
	return err
}
