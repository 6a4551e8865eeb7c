package shm

import (
	"context"
	"time"

	"github.com/kernsync/kernsync/internal/errs"
	"github.com/kernsync/kernsync/kfifo/shm/internal/sleep"
)

// An alarm wakes a handle's sleeping call when its context is done, which a futex
// cannot wait for. It stays set between calls, so that they do not allocate as long
// as they bring the same context.
type alarm struct {
	done     <-chan struct{}
	stop     func() bool
	inBubble bool // it ends with its call, since the handle may outlive a synctest bubble
}

func (a *alarm) clear() {
	if a.stop != nil {
		a.stop()
	}
	*a = alarm{}
}

func (h *handle) setAlarm(ctx context.Context) {
	if done := ctx.Done(); done != nil && done != h.alarm.done {
		h.alarm.clear()
		h.alarm = alarm{done, context.AfterFunc(byDone{ctx}, h.rouseUnlessClosed), sleep.MayBeFake(time.Now())}
	}
}

// byDone makes a context's Err agree with its Done, which is all that the other packages
// go by. A wrapper that overrides only Done would make context.AfterFunc panic.
type byDone struct{ context.Context }

func (c byDone) Err() error {
	select {
	case <-c.Done():
		return errs.OfDone(c.Context)
	default:
		return nil
	}
}

func (h *handle) rouseUnlessClosed() {
	h.mu.Lock()
	defer h.mu.Unlock()
	if !h.isClosed() {
		h.rouse()
	}
}

// rouse wakes this handle's call wherever it sleeps. Others that sleep on the bells wake
// too, and go back to sleep.
func (h *handle) rouse() {
	h.peer.bell.Ring()
	if h.shared {
		h.own.turn.Ring()
		h.place.Unpark()
	}
}
