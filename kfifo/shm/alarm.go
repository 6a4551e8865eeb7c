package shm

import "context"

// An alarm wakes a handle's sleeping call when its context is done, which a futex
// cannot wait for. It stays set between calls, so that they do not allocate as long
// as they bring the same context.
type alarm struct {
	done <-chan struct{}
	stop func() bool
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
		h.alarm = alarm{done, context.AfterFunc(ctx, h.rouseUnlessClosed)}
	}
}

func (h *handle) rouseUnlessClosed() {
	h.mu.Lock()
	defer h.mu.Unlock()
	if !h.isClosed() {
		h.rouse()
	}
}

// rouse wakes this handle's call wherever it sleeps. Other holders of the role wake
// too, and go back to sleep.
func (h *handle) rouse() {
	h.peer.bell.Ring()
	if h.shared {
		h.own.turn.Ring()
	}
}
