package kfifo

import (
	"time"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/park"
)

// A deadline ends waits at a time that can be moved while they go on, as a
// net.Conn's does. Anyone may call its methods.
type deadline struct {
	expired arch.Uint32

	mu      park.Mutex
	done    chan struct{} // closed on expiry; replaced when that is undone
	timer   *time.Timer
	setting uint64 // tells a timer that fires late that it has been replaced
	final   bool
}

// Init makes the deadline ready for use, and not set.
func (d *deadline) Init() { d.done = make(chan struct{}) }

// Expired reports whether the deadline has passed. It orders nothing.
func (d *deadline) Expired() bool { return d.expired.ReadOnce() != 0 }

// Done returns a channel that is closed when the deadline passes.
func (d *deadline) Done() <-chan struct{} {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.done
}

// Set moves the deadline. The zero time means none. After End it does nothing.
func (d *deadline) Set(t time.Time) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.final {
		return
	}
	d.stopTimer()
	left := time.Until(t)
	if !t.IsZero() && left <= 0 {
		d.expire()
		return
	}
	if d.Expired() {
		d.Init()
		d.expired.WriteOnce(0)
	}
	if setting := d.setting; !t.IsZero() {
		d.timer = time.AfterFunc(left, func() { d.fire(setting) })
	}
}

// End makes the deadline expire now and for good.
func (d *deadline) End() {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.final = true
	d.stopTimer()
	d.expire()
}

func (d *deadline) fire(setting uint64) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.setting == setting {
		d.expire()
	}
}

func (d *deadline) stopTimer() {
	d.setting++
	if d.timer != nil {
		d.timer.Stop()
		d.timer = nil
	}
}

func (d *deadline) expire() {
	if !d.Expired() {
		d.expired.WriteOnce(1)
		close(d.done)
	}
}
