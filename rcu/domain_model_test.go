//go:build kernsync_model

package rcu

import (
	"context"
	"math"
	"testing"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/model"
)

// modelDomain has counts for both of the checker's Ps, about to wrap.
func modelDomain() *Domain {
	d := new(Domain)
	d.counts.Grow(1)
	for i := range 2 {
		d.counts.All()[i].entries[0].WriteOnce(math.MaxUint64)
		d.counts.All()[i].exits[0].WriteOnce(math.MaxUint64)
	}
	return d
}

func (r *Reader) modelRead(section func()) {
	r.Lock()
	section()
	r.Unlock()
}

// The ways to read. Whatever a Reader does next must stand in for the end of its section.
var modelReaders = map[string]func(*Domain) func(section func()){
	"ReadLock": func(d *Domain) func(func()) { return d.Read },
	"Reader":   func(d *Domain) func(func()) { return d.NewReader().modelRead },
	"nested": func(d *Domain) func(func()) {
		r := d.NewReader()
		return func(section func()) {
			r.modelRead(func() {
				r.modelRead(func() {})
				section()
			})
			r.modelRead(func() { r.modelRead(func() {}) })
		}
	},
	"closed": func(d *Domain) func(func()) {
		r := d.NewReader()
		return func(section func()) {
			r.modelRead(section)
			r.Close()
		}
	},
}

func (d *Domain) synchronizeThen(retire func()) {
	d.Synchronize()
	retire()
}

func TestModelDomain(t *testing.T) {
	for name, reader := range modelReaders {
		t.Run(name+"-retires", func(t *testing.T) {
			model.Check(t, model.Bounds{}, func() {
				d := modelDomain()
				retireUnder(d.synchronizeThen, reader(d))
			})
		})
		t.Run(name+"-whole", func(t *testing.T) {
			model.Check(t, model.Bounds{}, func() {
				d := modelDomain()
				seenWhole(d.Synchronize, reader(d))
			})
		})
	}
}

// A short section's exit must not be counted without its entry, or it hides a long one.
func TestModelShortSectionHidesNoOther(t *testing.T) {
	model.Check(t, model.Bounds{}, func() {
		d := modelDomain()
		var data model.Plain[int]
		long := d.ReadLock()
		model.Parallel(func() { d.synchronizeThen(func() { data.Set(1) }) }, func() {
			d.Read(func() {})
			data.Get()
			d.ReadUnlock(long)
		})
	})
}

// The reader may stall, with the old index, through the whole first grace period.
func TestModelSecondGracePeriodFindsAStraggler(t *testing.T) {
	model.Check(t, model.Bounds{}, func() {
		d := modelDomain()
		var p Pointer[modelObject]
		p.Assign(newModelObject())
		model.Parallel(func() {
			for range 2 {
				old := p.Swap(newModelObject())
				d.synchronizeThen(func() { old.live.Set(false) })
			}
		}, func() {
			d.Read(func() { model.Assert(p.Dereference().live.Get(), "a reader saw a retired object") })
		})
	})
}

func TestModelGracePeriodsOfEveryKind(t *testing.T) {
	for name, gracePeriod := range map[string]func(d *Domain, retire func()){
		"Synchronize": (*Domain).synchronizeThen,
		"Poll": func(d *Domain, retire func()) {
			for cookie := d.StartPoll(); !d.Poll(cookie); {
				model.Yield()
			}
			retire()
		},
		"Context": func(d *Domain, retire func()) {
			ctx, cancel := context.WithCancel(context.Background())
			model.Go(cancel)
			if d.SynchronizeContext(ctx) == nil {
				retire()
			}
		},
		"Call": func(d *Domain, retire func()) {
			var ran arch.Uint32
			d.Call(retire)
			d.CallWait(context.Background(), func() { ran.WriteOnce(1) })
			d.Barrier()
			model.Assert(ran.ReadOnce() == 1, "Barrier returned before a callback")
		},
	} {
		t.Run(name, func(t *testing.T) {
			model.Check(t, model.Bounds{Random: 4000}, func() {
				d := &Domain{MaxPending: 1} // with no counts, so that they grow meanwhile
				model.Go(d.Synchronize)
				retireUnder(func(retire func()) { gracePeriod(d, retire) }, d.Read, d.NewReader().modelRead)
			})
		})
	}
}
