//go:build race && !kernsync_model

package racetest

import (
	"reflect"
	"runtime"
	"testing"

	"github.com/kernsync/kernsync/internal/testing/testkit"
	"github.com/kernsync/kernsync/percpu"
)

func TestPercpuCounter(t *testing.T) {
	var c percpu.Counter
	var d data
	correct(t, "adding and summing", func() {
		runtime.GOMAXPROCS(4)
		together(testkit.Copies(8, func() {
			for range 100 {
				c.Add(1)
				c.Sum()
				runtime.Gosched()
			}
		})...)
		must(c.Sum() == 800)
	})
	racy(t, "a counter orders nothing", func() {
		runtime.GOMAXPROCS(1) // so both use one share
		inTurn(func() { d.write(); c.Add(1) }, func() { c.Add(1); must(c.Sum() == 2); d.read() })
	})
}

func TestPercpuRWMutex(t *testing.T) { checkRWLock(t, new(percpu.RWMutex)) }

// spread has readers call read under the lock until they have fought it open, and for a while after.
func spread(rw *percpu.RWMutex, read func()) {
	runtime.GOMAXPROCS(4)
	shares := reflect.ValueOf(rw).Elem().FieldByName("kept")
	rw.RLock() // company for the others
	together(testkit.Copies(4, func() {
		for after := 0; after < 100; {
			rw.RLock()
			read()
			rw.RUnlock()
			if !shares.IsNil() {
				after++
			}
		}
	})...)
	rw.RUnlock()
}

func TestPercpuRWMutexWithSharesOpen(t *testing.T) {
	var rw percpu.RWMutex
	var d data
	writer, reader := handle{rw.Lock, rw.Unlock, rw.TryLock}, handle{rw.RLock, rw.RUnlock, rw.TryRLock}
	read := func() { reader.holding(func() { d.read() }) }
	write := func() { writer.holding(d.write) }
	correct(t, "write, spread, read, write", func() {
		inTurn(write, func() { spread(&rw, func() { d.read() }) }, read, write)
	})
	racy(t, "a share orders no readers", func() {
		spread(&rw, func() {})
		runtime.GOMAXPROCS(1) // so both use one share
		inTurn(func() { reader.holding(d.write) }, read)
	})
	racy(t, "gathering in vain acquires nothing", func() {
		spread(&rw, func() {})
		inTurn(func() { reader.holding(d.write); rw.RLock() }, func() { must(!rw.TryLock()); d.read() })
	})
}
