package shm

import (
	"time"

	"github.com/kernsync/kernsync/internal/model"
	"github.com/kernsync/kernsync/internal/park"
	"github.com/kernsync/kernsync/kfifo/shm/internal/sleep"
)

// A lease lets a shared writer in a burst keep its turn from one Send to the next,
// since the two system calls of a turn cost as much as writing to a socket. Each
// lease must be earned afresh, and that is when the other writers get in.
type lease struct {
	mu    park.Mutex  // keeps the timer out of a Send and of Close
	timer *time.Timer // ends the lease if the burst ends first
	left  int         // records until it ends; 0 if there is none

	streak    int // ordinary turns in quick succession, with no other writer between
	lastIndex uint32
	lastTime  time.Time
}

const (
	burstTurns = 8
	burstGap   = 50 * time.Microsecond // well above the cost of a turn and a wake-up

	leaseRecords = 256 // spreads the cost of the burst's turns to about that of a copy
	leaseTime    = 200 * time.Microsecond
)

// keepsTurn follows a shared writer's record, which began at index start.
func (h *handle) keepsTurn(start uint32) bool {
	l := &h.lease
	if l.left > 1 {
		l.left--
		return true
	}
	if l.left == 1 || model.Running() { // the checker has no timers
		return false
	}
	now := time.Now()
	if sleep.MayBeFake(now) { // the timer would not fire while another writer waits
		return false
	}
	if start != l.lastIndex || now.Sub(l.lastTime) > burstGap {
		l.streak = 0
	}
	l.lastIndex, l.lastTime = h.at, now
	if l.streak++; l.streak < burstTurns {
		return false
	}
	l.streak, l.left = 0, leaseRecords
	if l.timer == nil {
		l.timer = time.AfterFunc(leaseTime, h.expireLease)
	} else {
		l.timer.Reset(leaseTime)
	}
	return true
}

func (h *handle) expireLease() {
	h.lease.mu.Lock()
	defer h.lease.mu.Unlock()
	h.passTurn() // only a bad descriptor could fail it, and the next call reports that
}

func (l *lease) end() {
	if l.left > 0 {
		l.left = 0
		l.timer.Stop()
	}
}
