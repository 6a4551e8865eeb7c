//go:build race && !kernsync_model

package racetest

import (
	"context"
	"testing"
	"time"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/rcu"
)

func TestRCUReadLock(t *testing.T) { testSections(t, (*rcu.Domain).Read) }

func TestRCUReader(t *testing.T) {
	correct(t, "grace period over an unused Reader", func() {
		var domain rcu.Domain
		inTurn(func() { domain.NewReader() }, domain.Synchronize)
	})
	testSections(t, func(domain *rcu.Domain, f func()) {
		r := domain.NewReader()
		defer r.Close()
		r.Lock()
		defer r.Unlock()
		f()
	})
}

func testSections(t *testing.T, inSection func(*rcu.Domain, func())) {
	var domain rcu.Domain
	var p rcu.Pointer[data]
	var d data
	p.Assign(&d)
	section := func(f func()) func() { return func() { inSection(&domain, f) } }
	read := section(func() { p.Dereference().read() })
	retire := func() {
		old := p.Swap(written())
		domain.Synchronize()
		old.write()
	}
	correct(t, "every kind of grace period", func() {
		inTurn(read, read, retire, read, func() {
			old := p.Swap(written())
			must(domain.SynchronizeContext(context.Background()) == nil)
			old.write()
		}, read, func() {
			old, cookie := p.Swap(written()), domain.StartPoll()
			until(func() bool { return domain.Poll(cookie) })
			old.write()
		}, read, func() {
			old := p.Swap(written())
			domain.Call(old.write)
			domain.Barrier()
			old.write()
		})
	})
	correct(t, "sleeping updater", func() {
		var steps stage
		stalling := rcu.Domain{StallTimeout: time.Millisecond, OnStall: func(rcu.Stall) { steps.advance() }}
		together(func() {
			inSection(&stalling, func() {
				steps.advance()
				steps.await(2)
				d.read()
			})
		}, func() { steps.await(1); stalling.Synchronize(); d.write() })
	})
	correct(t, "a later section sees what preceded the grace period", func() {
		var ended arch.Uint32
		inTurn(func() { d.write(); domain.Synchronize(); ended.WriteOnce(1) },
			section(func() { must(ended.ReadOnce() == 1); d.read() }))
	})
	racy(t, "no grace period", func() { inTurn(read, func() { p.Swap(written()).write() }) })
	racy(t, "Barrier for a grace period", func() { inTurn(read, func() { domain.Barrier(); d.write() }) })
	racy(t, "use after the section", func() { inTurn(func() { read(); d.read() }, retire) })
	racy(t, "two readers", func() { inTurn(section(d.write), section(d.write)) })
}

func TestRCUCallback(t *testing.T) {
	var domain rcu.Domain
	var d data
	correct(t, "sees its caller", func() { inTurn(func() { d.write(); domain.Call(d.write) }, func() { domain.Barrier(); d.read() }) })
	racy(t, "write after Call", func() {
		var steps stage
		domain.Call(func() { steps.await(1); d.write(); steps.advance() })
		d.write()
		steps.advance()
		steps.await(2)
	})
}

func TestRCUList(t *testing.T) {
	var l rcu.List[*data]
	var d data
	walk := func(f func(*data)) func() {
		return func() {
			for v := range l.All() {
				f(v)
			}
		}
	}
	read := walk(func(v *data) { v.read() })
	correct(t, "publishing", func() {
		inTurn(func() { l.PushBack(written()) }, read, func() { l.Replace(l.PushFront(written()), written()) }, read)
	})
	racy(t, "write after PushBack", func() { inTurn(func() { l.PushBack(&d); d.write() }, read) })
	racy(t, "two readers", func() { l.PushBack(&d); inTurn(walk((*data).write), walk((*data).write)) })
}

func TestRCUMap(t *testing.T) {
	var m rcu.Map[int, *data]
	var d data
	load := func() *data {
		v, _ := m.Load(0)
		return v
	}
	read := func() { load().read() }
	grow := func() {
		for key := range 100 {
			m.Store(key+1, nil)
		}
	}
	correct(t, "publishing", func() {
		inTurn(func() { m.Store(0, written()) }, read, grow, read, func() { m.Swap(0, written()) }, read)
	})
	correct(t, "a miss follows the Delete", func() {
		m.Store(0, &d)
		inTurn(func() { d.write(); m.Delete(0) }, func() { must(load() == nil); d.read() })
	})
	racy(t, "write after Store", func() { inTurn(func() { m.Store(0, &d); d.write() }, read) })
	racy(t, "two readers", func() { m.Store(0, &d); inTurn(func() { load().write() }, read) })
}
