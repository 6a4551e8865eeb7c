package rcu

import (
	"context"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/errs"
	"github.com/kernsync/kernsync/internal/lockcheck"
	"github.com/kernsync/kernsync/internal/park"
)

// periods numbers the grace periods from 1. Domain.mu guards it.
type periods struct {
	begun     uint64
	ended     arch.Uint64 // also read without the lock
	wanted    uint64      // by StartPoll
	polling   bool        // a goroutine is seeing to that
	end       park.Cond
	sightings []sighting // empty; kept for its storage
}

// next returns the first grace period that will do for a caller who arrives now. One that
// is running began too early.
func (p *periods) next() uint64 { return p.begun + 1 }

// Synchronize waits until every section that began before it has ended. It may wait for some
// later ones too, but no stream of them can starve it. Callers that overlap share grace periods.
// It does not wait for callbacks. Anyone may call it, except in a section, or while holding
// anything that a section may wait for: it would then wait for ever.
func (d *Domain) Synchronize() {
	lockcheck.Check(&d.sections, lockcheck.Section)
	d.mu.Lock()
	defer d.mu.Unlock()
	d.reach(d.periods.next())
}

// reach runs grace periods, or waits for whoever is running them, until the given one has
// ended. It is called with the lock held, and drops it meanwhile.
func (d *Domain) reach(period uint64) {
	for p := &d.periods; p.ended.ReadOnce() < period; {
		if p.begun > p.ended.ReadOnce() {
			p.end.Wait(&d.mu, nil)
			continue
		}
		p.begun++
		s := scan{domain: d, sightings: p.sightings}
		d.mu.Unlock()
		s.gracePeriod()
		d.mu.Lock()
		p.sightings = s.sightings
		p.end.Broadcast()
		if s.overdrawn {
			p.begun-- // it proved nothing, and the next caller must not wait for it
			panic("rcu: a Token was given to ReadUnlock twice")
		}
		// Release: the sections waited for before the news. Pairs with Poll.
		p.ended.StoreRelease(p.begun)
	}
}

// SynchronizeContext is Synchronize, but gives up with the context's error. The grace
// period then goes on without the caller, who must not reclaim anything.
func (d *Domain) SynchronizeContext(ctx context.Context) error {
	lockcheck.Check(&d.sections, lockcheck.Section)
	done, cookie := ctx.Done(), d.StartPoll()
	d.mu.Lock()
	for !d.Poll(cookie) && d.periods.end.Wait(&d.mu, done) {
	}
	d.mu.Unlock()
	if !d.Poll(cookie) {
		return errs.OfDone(ctx)
	}
	return nil
}

// A Cookie names a grace period, for Poll. The zero Cookie names one that has ended.
type Cookie struct {
	domain *Domain
	period uint64
}

// StartPoll makes sure that a grace period will run, and returns its name. Anyone may call
// it, in a section too. It does not wait for one.
func (d *Domain) StartPoll() Cookie {
	d.mu.Lock()
	defer d.mu.Unlock()
	p := &d.periods
	p.wanted = p.next()
	if !p.polling {
		p.polling = true
		park.Go(d.servePolls)
	}
	return Cookie{d, p.wanted}
}

func (d *Domain) servePolls() {
	d.mu.Lock()
	p := &d.periods
	for p.ended.ReadOnce() < p.wanted {
		d.reach(p.wanted)
	}
	p.polling = false
	d.mu.Unlock()
}

// Poll reports whether every section that began before the cookie's StartPoll has ended;
// true is as good as a Synchronize. Anyone may call it, and it never waits. It panics if the
// cookie is another Domain's.
func (d *Domain) Poll(c Cookie) bool {
	if c.domain != d && c.domain != nil {
		panic("rcu: Poll with another Domain's Cookie")
	}
	// Acquire: the news before the caller's reclaiming. Pairs with reach.
	return d.periods.ended.LoadAcquire() >= c.period
}
