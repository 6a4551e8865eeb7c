//go:build race && !kernsync_model

package racetest

import (
	"testing"

	"github.com/kernsync/kernsync/rcu"
)

func TestRCUPointer(t *testing.T) {
	var p rcu.Pointer[data]
	var d data
	read := func() { p.Dereference().read() }
	correct(t, "publishing", func() {
		inTurn(func() { p.Assign(written()) }, read,
			func() { p.Swap(written()).read() }, read,
			func() { must(p.CompareAndSwap(p.Dereference(), written())) }, read)
	})
	racy(t, "write after Assign", func() { inTurn(func() { p.Assign(&d); d.write() }, read) })
	racy(t, "failed CompareAndSwap", func() {
		inTurn(func() { d.write(); p.Assign(&d) }, func() { must(!p.CompareAndSwap(nil, nil)); d.read() })
	})
}

func TestRCUToy(t *testing.T) {
	var toy rcu.Toy
	var p rcu.Pointer[data]
	var d data
	p.Assign(&d)
	section := func(f func()) func() { return func() { toy.ReadLock(); f(); toy.ReadUnlock() } }
	read := func() { p.Dereference().read() }
	retire := func() {
		old := p.Swap(written())
		toy.Synchronize()
		old.write()
	}
	correct(t, "retire after a grace period", func() { inTurn(section(read), section(read), retire, section(read), retire) })
	correct(t, "parked updater", func() {
		var inside stage
		together(section(func() {
			old := p.Dereference()
			inside.advance()
			untilParked(1)
			old.read()
		}), func() { inside.await(1); retire() })
	})
	racy(t, "no grace period", func() { inTurn(section(read), func() { p.Swap(written()).write() }) })
	racy(t, "use after the section", func() { inTurn(func() { section(read)(); d.read() }, retire) })
	racy(t, "two readers", func() { inTurn(section(d.write), section(d.write)) })
	racy(t, "two updaters", func() {
		inTurn(func() { d.write(); toy.Synchronize() }, func() { toy.Synchronize(); d.write() })
	})
}
