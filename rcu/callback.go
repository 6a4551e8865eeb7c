package rcu

import (
	"context"

	"github.com/kernsync/kernsync/internal/errs"
	"github.com/kernsync/kernsync/internal/lockcheck"
	"github.com/kernsync/kernsync/internal/park"
)

const defaultMaxPending = 10_000

// callbacks run in order, on a goroutine that lives while any is pending. Domain.mu guards
// them.
type callbacks struct {
	waiting          []func() // for a grace period to begin
	ready            []func() // theirs has ended
	queued, finished uint64
	progress         park.Cond
}

func (c *callbacks) pending() int { return int(c.queued - c.finished) }

// Call runs f after a grace period, on a goroutine of the Domain's. Anyone may call it, in
// a section or a callback too. It waits for neither readers nor callbacks, so nothing limits
// how many pile up: see CallWait. It panics if f is nil.
//
// f sees all that the caller did before. Callbacks run one at a time, so a slow one holds up
// the rest. If f panics the program ends, as with any goroutine.
func (d *Domain) Call(f func()) {
	checkCallback(f)
	d.mu.Lock()
	defer d.mu.Unlock()
	d.enqueue(f)
}

// CallWait is Call, but first waits until fewer than MaxPending callbacks are pending. If it
// returns the context's error, f never runs. Anyone may call it, except in a section or a
// callback, where the wait would not end.
func (d *Domain) CallWait(ctx context.Context, f func()) error {
	checkCallback(f)
	d.checkWaitForCallbacks()
	limit, done := d.MaxPending, ctx.Done()
	if limit <= 0 {
		limit = defaultMaxPending
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	for d.callbacks.pending() >= limit {
		if !d.callbacks.progress.Wait(&d.mu, done) {
			return errs.OfDone(ctx)
		}
	}
	d.enqueue(f)
	return nil
}

// Callbacks wait for a grace period, and so does whoever waits for them.
func (d *Domain) checkWaitForCallbacks() {
	lockcheck.Check(&d.sections, lockcheck.Section)
	lockcheck.Check(&d.running, lockcheck.Callback)
}

func checkCallback(f func()) {
	if f == nil {
		panic("rcu: nil callback")
	}
}

func (d *Domain) enqueue(f func()) {
	c := &d.callbacks
	c.waiting = append(c.waiting, f)
	if c.queued++; c.pending() == 1 {
		park.Go(d.serveCallbacks)
	}
}

func (d *Domain) serveCallbacks() {
	c := &d.callbacks
	d.mu.Lock()
	for c.pending() > 0 {
		if len(c.ready) == 0 {
			// All that arrived during the last batch share one grace period.
			c.ready, c.waiting = c.waiting, nil
			d.reach(d.periods.next())
		}
		f := c.ready[0]
		c.ready[0], c.ready = nil, c.ready[1:]
		d.mu.Unlock()
		d.run(f)
		d.mu.Lock()
		c.finish()
	}
	c.ready = nil
	d.mu.Unlock()
}

func (c *callbacks) finish() {
	c.finished++
	c.progress.Broadcast()
}

// run hands the remaining callbacks to a new goroutine if f ends this one, as t.Fatal does.
func (d *Domain) run(f func()) {
	returned := false
	defer func() {
		if returned {
			return
		}
		if r := recover(); r != nil {
			panic(r) // before any Barrier can return and let the program exit
		}
		d.mu.Lock()
		defer d.mu.Unlock()
		if d.callbacks.finish(); d.callbacks.pending() > 0 {
			park.Go(d.serveCallbacks)
		}
	}()
	lockcheck.Enter(&d.running, lockcheck.Callback)
	defer lockcheck.Release(&d.running, lockcheck.Callback)
	f()
	returned = true
}

// Pending returns how many callbacks have yet to finish. Anyone may call it. It may be stale.
func (d *Domain) Pending() int {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.callbacks.pending()
}

// Barrier waits until every callback queued before it has finished, but not for those that
// they queue. With none it returns at once, so it is no grace period. Anyone may call it,
// except in a section or a callback, where it would wait for ever.
func (d *Domain) Barrier() {
	d.checkWaitForCallbacks()
	d.mu.Lock()
	defer d.mu.Unlock()
	for c, last := &d.callbacks, d.callbacks.queued; c.finished < last; {
		c.progress.Wait(&d.mu, nil)
	}
}
