package wait

import (
	"time"

	"github.com/kernsync/kernsync/internal/model"
	"github.com/kernsync/kernsync/internal/race"
)

// A parker puts one waiter for a lock to sleep.
//
// A channel is the cheapest way, by nearly half. But parkers are reused, and a
// channel made in a testing/synctest bubble is fatal to use outside it. So a
// parker first armed in a bubble uses a mutex as its semaphore: that stays locked,
// and locking it again blocks until the waker unlocks it. Neither kind counts as
// durably blocking, just as with sync.Mutex.
type parker struct {
	ch    chan struct{}
	sema  mutex
	armed bool
	parks uint8 // for noticing changes of GOMAXPROCS, as noteParking does
}

// arm must come before the sleeper announces itself.
//
//go:norace
func (p *parker) arm() {
	if p.parks++; p.parks%parksPerRefresh == 1 && !model.Running() {
		refreshProcs()
	}
	if p.armed {
		return
	}
	p.armed = true
	if race.Enabled || model.Running() || mayBeInBubble() {
		p.sema.lock()
	} else {
		p.ch = make(chan struct{}, 1)
	}
}

// mayBeInBubble goes by the clock. A bubble's starts in 2000 and has no monotonic
// reading; either sign is enough to take the safe course.
func mayBeInBubble() bool {
	const year2025 = 1735689600
	now := time.Now()
	return now.Unix() < year2025 || now == now.Round(0)
}

// park returns after one unpark, which may come first. It must inline: after a
// goroutine switch the processor mispredicts every return.
//
//go:norace
func (p *parker) park() {
	if p.ch != nil {
		<-p.ch
	} else {
		p.parkOnMutex()
	}
}

//go:noinline
func (p *parker) parkOnMutex() { p.sema.lock() }

//go:norace
func (p *parker) unpark() {
	if p.ch != nil {
		p.ch <- struct{}{}
	} else {
		p.sema.unlock()
	}
}
