//go:build race && !kernsync_model

package racetest

import (
	"testing"

	"github.com/kernsync/kernsync/kref"
)

func TestKref(t *testing.T) {
	var r kref.Ref
	var d data
	heldBy := func(holders int) {
		r.Init()
		for range holders - 1 {
			r.Get()
		}
	}
	writeAndPut := func() { d.write(); r.Put(nil) }

	correct(t, "release follows every holder", func() {
		heldBy(3)
		use := func() { d.read(); r.Put(d.write) }
		inTurn(use, use, use)
	})
	correct(t, "so does the last holder", func() {
		heldBy(2)
		inTurn(writeAndPut, func() { must(r.Put(nil)); d.write() })
	})
	racy(t, "use after Put", func() {
		heldBy(2)
		inTurn(func() { r.Put(nil); d.read() }, func() { r.Put(d.write) })
	})
	racy(t, "only the last Put acquires", func() {
		heldBy(3)
		inTurn(writeAndPut, func() { r.Put(nil); d.read() })
	})
	racy(t, "getting acquires nothing", func() {
		heldBy(2)
		inTurn(writeAndPut, func() { r.Get(); must(r.GetUnlessZero() && r.Count() == 3); d.read() })
	})
	racy(t, "getting releases nothing", func() {
		heldBy(1)
		inTurn(func() { d.write(); r.Get(); must(r.GetUnlessZero()) }, func() {
			for !r.Put(d.write) {
			}
		})
	})
}
