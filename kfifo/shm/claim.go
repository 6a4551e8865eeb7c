package shm

import (
	"cmp"
	"context"

	"github.com/kernsync/kernsync/internal/model"
	"github.com/kernsync/kernsync/kfifo/shm/internal/sleep"
)

// To claim a frame is to have the turn, and the frame within the cursor's limit:
// free bytes for the writer, filled ones for the reader.

// claimed reports whether there is a frame to be had with no look at the segment.
func (h *handle) claimed(frame uint32) bool {
	if model.Enabled {
		model.Read(&h.cursor)
	}
	return h.hasTurn && h.has(frame)
}

// claim waits for a frame.
func (h *handle) claim(ctx context.Context, frame uint32) error {
	if !h.shared {
		h.pace()
	}
	defer h.endWait()
	for {
		var err error
		if h.hasTurn {
			err = h.refresh()
		} else {
			err = h.awaitTurn(ctx, frame)
		}
		if err != nil || h.has(frame) {
			return err
		}
		if err := h.passTurn(); err != nil {
			return err
		}
		// A ring wakes a shared holder in every process, and most find that they are too late.
		for wait := true; wait; wait = h.shared && h.surelyLacks(frame) {
			if err := h.awaitPeer(ctx, frame); err != nil {
				return err
			}
		}
	}
}

func (h *handle) endWait() {
	if h.shared {
		h.line().Leave(&h.place)
	}
	if h.alarm.inBubble {
		h.alarm.clear()
	}
}

func (h *handle) line() *sleep.Line { return &h.segment.lines[h.role] }

// waitInLine parks a shared holder once and reports true, if another call of this
// process is watching the queue on its behalf.
func (h *handle) waitInLine(ctx context.Context, frame uint32) bool {
	if !h.shared || h.line().Stand(&h.place, frame) {
		return false
	}
	h.setAlarm(ctx)
	h.place.Park()
	return true
}

// tryClaim returns notNow where claim would wait.
func (h *handle) tryClaim(frame uint32, notNow error) (err error) {
	if h.hasTurn {
		err = h.refresh()
	} else {
		err = h.askForTurn()
	}
	switch {
	case err != nil:
		return err
	case !h.hasTurn:
		return notNow
	case h.has(frame):
		return nil
	}
	if err := h.passTurn(); err != nil {
		return err
	}
	if err := h.futility(); err != nil {
		return err
	}
	return notNow
}

// pace looks at the peer's index for a while, and reports whether it has moved.
func (h *handle) pace() bool { return h.pacer.poll(h.capacity()/2, h.progress) }

// awaitPeer waits until it is worth looking again.
func (h *handle) awaitPeer(ctx context.Context, frame uint32) error {
	interrupted := h.interruption(ctx)
	switch {
	case h.isClosed():
		return ErrClosed
	case interrupted == nil && h.pace():
		return nil
	}
	// As in the other packages, a peer that has gone counts for more than a context.
	if err := cmp.Or(h.futility(), interrupted); err != nil || h.waitInLine(ctx, frame) {
		return err
	}
	h.setAlarm(ctx)
	return h.peer.bell.Sleep(sleepTimeout, func() bool {
		return h.progress() != 0 || h.peerStateChanged() || h.interruption(ctx) != nil
	})
}

func (h *handle) interruption(ctx context.Context) error {
	if h.isClosed() {
		return ErrClosed
	}
	return byDone{ctx}.Err()
}

// futility returns the reason, if there is one, why waiting cannot help.
func (h *handle) futility() error {
	if id := h.segment.header.identity; id != identityOf(h.capacity()) {
		return id.check(headerBytes + int64(h.capacity()))
	}
	if !h.shared {
		if index := h.own.index.ReadOnce(); index != h.at {
			return corrupt("this side's index was changed from %d to %d", h.at, index)
		}
	}
	// The peer may have moved once more before it went.
	if err := h.peerFate(); err != nil && h.progress() == 0 {
		return err
	}
	return nil
}
