//go:build race && !kernsync_model

package racetest

import (
	"runtime"
	"testing"

	"github.com/kernsync/kernsync/internal/testkit"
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
