package rcu

import (
	"context"
	"log/slog"
	"slices"
	"time"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/model"
	"github.com/kernsync/kernsync/internal/park"
	"github.com/kernsync/kernsync/internal/race"
	"github.com/kernsync/kernsync/internal/spin"
)

// A Stall is a report that a grace period is taking too long.
type Stall struct {
	Waited  time.Duration // since it began
	Readers int           // sections that it is waiting for
	Pending int           // callbacks that have yet to finish
}

const defaultStallTimeout = 21 * time.Second

// A scan is one grace period's wait for its readers.
type scan struct {
	domain    *Domain
	sightings []sighting
	began     time.Time // set when it first sleeps, which is microseconds in
	reportAt  time.Time
	overdrawn bool // it counted more exits than entries
}

// gracePeriod waits for every section that began before it. One runs at a time. It takes
// one HeavyMb, and one more for each of its two waits that has to sleep.
func (s *scan) gracePeriod() {
	d := s.domain
	race.Release(&d.index)
	// Orders the updates before the look at the readers. Pairs with the LightMb in
	// ReadLock and Reader.Lock.
	arch.HeavyMb()

	// A reader can load the index, stall through a whole grace period, and only then
	// count itself, under what is now the idle index. So wait for that one first.
	current := d.index.ReadOnce() & 1
	s.await(current ^ 1)
	// Send new sections there, so that they cannot keep the other count from draining.
	d.index.WriteOnce(current ^ 1)
	// Readers join only this wait: in the first, a slow one would put off the switch, and
	// every section begun meanwhile would have to be waited for too.
	s.sightings = d.readers.sight(s.sightings)
	s.await(current)
	race.Acquire(&d.counts)
}

// await waits for the sections under an index, and the Readers that were sighted.
func (s *scan) await(index uint32) {
	drained := func() bool { return s.remaining(index) == 0 }
	if !spin.Until(spin.Step, drained) {
		s.sleep(index, drained)
	}
}

func (s *scan) remaining(index uint32) int {
	s.sightings = slices.DeleteFunc(s.sightings, func(seen sighting) bool {
		left := seen.hasLeft()
		if left && seen.reader.awaited.sleeper.ReadOnce() != nil {
			seen.reader.awaited.set(nil) // or its later sections would keep waking us
		}
		return left
	})
	sections := s.domain.tally(index)
	s.overdrawn = s.overdrawn || sections < 0
	return len(s.sightings) + int(max(sections, 0))
}

func (s *scan) sleep(index uint32, drained func() bool) {
	d, sleeper := s.domain, new(park.SoleWaiter)
	if model.Enabled {
		model.Write(sleeper)
	}
	d.awaited[index].set(sleeper)
	defer d.awaited[index].set(nil)
	for _, seen := range s.sightings {
		seen.reader.awaited.set(sleeper)
	}
	// Orders the alarms before the next look at the readers. Pairs with alarm.isSet.
	arch.HeavyMb()

	timeout := d.StallTimeout
	if timeout <= 0 {
		timeout = defaultStallTimeout
	}
	if s.began.IsZero() {
		s.began = time.Now()
		s.reportAt = s.began.Add(timeout)
	}
	for !sleepUntil(s.reportAt, sleeper, drained) {
		if readers := s.remaining(index); readers != 0 {
			go d.report(Stall{time.Since(s.began), readers, d.Pending()})
		}
		s.reportAt = time.Now().Add(timeout).Add(timeout).Add(timeout)
	}
}

func sleepUntil(deadline time.Time, sleeper *park.SoleWaiter, ready func() bool) bool {
	ctx, cancel := context.WithDeadline(context.Background(), deadline)
	defer cancel()
	return sleeper.Sleep(park.KindHere(), ctx.Done(), ready)
}

func (d *Domain) report(s Stall) {
	if d.OnStall != nil {
		d.OnStall(s)
		return
	}
	slog.Warn("rcu: grace period stalled", "waited", s.Waited, "readers", s.Readers, "pending", s.Pending)
}
