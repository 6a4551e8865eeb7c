package park

import (
	"runtime"

	"github.com/kernsync/kernsync/internal/model"
	"github.com/kernsync/kernsync/internal/race"
	"github.com/kernsync/kernsync/internal/spin"
)

// A Kind says how Go's tools are to see a sleep.
type Kind uint8

const (
	// Plain is as on a channel that was made outside any testing/synctest bubble.
	Plain Kind = iota
	// Contended is as on a sync.Mutex: like Plain, but counted in the mutex profile.
	Contended
	// Durable is as on a channel made in the sleeper's bubble, whose clock may advance meanwhile.
	// The waker must be in that bubble too.
	Durable
)

// KindHere returns the Kind of sleep on a channel that the caller had made.
func KindHere() Kind {
	if !model.Running() && spin.InBubble() {
		return Durable
	}
	return Plain
}

// Profiling reports whether the mutex profile is on.
func Profiling() bool { return runtime.SetMutexProfileFraction(-1) > 0 }

// A Parker puts one goroutine to sleep. Its owner calls Prepare, tells a waker of it, calls Park once
// for each Unpark, and ends with Finish. The zero value is ready for Prepare.
//
// It sleeps on a channel, which is the cheapest way by nearly half. But the mutex profile does not count
// that, and a channel made in a bubble is fatal to use outside it, so it must not be kept. In those two
// cases it sleeps on a Mutex that stays locked, and that the waker unlocks.
type Parker struct {
	ch      chan struct{} // for this sleep; nil if it is on sema
	kept    chan struct{} // made outside any bubble
	relay   chan struct{} // a goroutine sleeps on sema in our place, and closes this when it wakes
	sema    sema
	hasSema bool
	Urgent  bool // the waker is to call Hurry; set it after Prepare
}

// Prepare readies the Parker for the calling goroutine.
//
//go:norace
func (p *Parker) Prepare(kind Kind) {
	p.Urgent = false
	if p.ch = p.kept; p.ch == nil || kind == Durable || kind == Contended && Profiling() {
		p.prepareSlow(kind)
	}
}

//go:norace
func (p *Parker) prepareSlow(kind Kind) {
	switch {
	case kind == Durable:
		p.ch = make(chan struct{}, 1)
	case kind == Contended && Profiling() || KindHere() == Durable:
		if p.ch = nil; !p.hasSema {
			p.hasSema = true
			p.sema.lock()
		}
	default:
		p.kept = make(chan struct{}, 1)
		p.ch = p.kept
	}
}

// Park sleeps until an Unpark, which may come first. It reports false if done, which may be nil, is
// closed before; the owner must then make sure that no Unpark is coming, or Park again for it.
//
// The usual case inlines. After a goroutine switch the CPU mispredicts every return, so callers too keep
// the stack at a Park shallow.
func (p *Parker) Park(done <-chan struct{}) bool {
	if race.Enabled || model.Enabled || done != nil || p.ch == nil {
		return p.parkSlow(done)
	}
	<-p.ch
	return true
}

//go:norace
func (p *Parker) parkSlow(done <-chan struct{}) (woken bool) {
	race.Disable()
	if p.ch != nil {
		woken = p.receive(done)
	} else {
		woken = p.parkOnSema(done)
	}
	race.Enable()
	return woken
}

//go:norace
func (p *Parker) parkOnSema(done <-chan struct{}) bool {
	if p.relay == nil {
		if done == nil {
			p.sema.lock()
			return true
		}
		p.relay = make(chan struct{}) // a select cannot wait for a Mutex
		go relay(&p.sema, p.relay)
	}
	if !receiveOr(p.relay, done) {
		return false
	}
	p.relay = nil
	return true
}

func relay(from *sema, to chan<- struct{}) {
	from.lock()
	close(to)
}

// Unpark ends one Park. It does not wait, and touches the Parker no more once that Park can return.
//
//go:norace
func (p *Parker) Unpark() {
	race.Disable()
	urgent := p.Urgent
	if p.ch != nil {
		p.send()
	} else {
		p.sema.unlock()
	}
	if urgent {
		Hurry()
	}
	race.Enable()
}

// Finish follows the last Park, once no Unpark can come.
//
//go:norace
func (p *Parker) Finish() {
	if model.Enabled && len(p.ch) > 0 {
		panic("park: a wake-up was left over")
	}
	if p.relay != nil {
		p.Unpark()
		p.Park(nil)
	}
}

// IsDone reports whether done, which may be nil, is closed. It does not wait.
func IsDone(done <-chan struct{}) bool {
	select {
	case <-done:
		return true
	default:
		return false
	}
}

func receiveOr(ch, done <-chan struct{}) bool {
	if done == nil {
		<-ch // much cheaper than a select
		return true
	}
	select {
	case <-ch:
		return true
	case <-done:
		return false
	}
}
