//go:build kernsync_model

package kfifo

import (
	"context"
	"testing"

	"github.com/kernsync/kernsync/internal/model"
	"github.com/kernsync/kernsync/internal/park"
)

func TestModelChanSelectMissesNothing(t *testing.T) {
	closeIt := func(c *Chan[int]) { c.Close() }
	for name, test := range map[string]struct {
		items int
		ask   func(*Chan[int]) <-chan struct{}
		step  func(*Chan[int])
	}{
		"item":               {0, (*Chan[int]).Readable, func(c *Chan[int]) { c.TrySend(1) }},
		"room":               {2, (*Chan[int]).Writable, func(c *Chan[int]) { c.TryRecv() }},
		"closed while empty": {0, (*Chan[int]).Readable, closeIt},
		"closed while full":  {2, (*Chan[int]).Writable, closeIt},
	} {
		for mode, traffic := range map[string]int{"fresh": 0, "unattended": 1} {
			t.Run(name+" "+mode, func(t *testing.T) {
				model.Check(t, model.Bounds{}, func() {
					c := modelChan()
					for range traffic {
						c.TrySend(0)
						c.TryRecv()
					}
					sendAll(context.Background(), c, test.items)
					var ch <-chan struct{}
					model.Parallel(func() { ch = test.ask(c) }, func() { test.step(c) })
					model.Assert(park.IsDone(ch), "the channel is not ready")
				})
			})
		}
	}
}
