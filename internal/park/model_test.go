//go:build kernsync_model

package park

import (
	"testing"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/model"
)

func isSet(flag *arch.Uint32) func() bool { return func() bool { return flag.ReadOnce() == 1 } }

// Sleepers that are woken together are linked to each other, and must not come back so.
func TestModelSleepersCanBeReused(t *testing.T) {
	model.Check(t, model.Bounds{Preemptions: 1}, func() {
		var s WaitSet
		var flag arch.Uint32
		sleep := func() { s.Until(Plain, isSet(&flag)) }
		wake := func() {
			flag.WriteOnce(1)
			s.Wake()
		}
		model.Parallel(sleep, sleep, wake)
		flag.WriteOnce(0)
		model.Parallel(sleep, wake)
		model.Assert(!s.HasSleepers(), "a sleeper is left in the set")
	})
}

func TestModelWaitSetWakesThoseWhoStay(t *testing.T) {
	model.Check(t, model.Bounds{}, func() {
		var s WaitSet
		var flag arch.Uint32
		model.Parallel(
			func() { s.Sleep(Plain, closed(), isSet(&flag)) },
			func() { model.Assert(s.Sleep(Plain, nil, isSet(&flag)), "gave up unasked") },
			func() {
				flag.WriteOnce(1)
				s.Wake()
			})
		model.Assert(!s.HasSleepers(), "a sleeper is left in the set")
	})
}

func TestModelCondWakesThoseWhoStay(t *testing.T) {
	model.Check(t, model.Bounds{}, func() {
		var mu Mutex
		var c Cond
		var ready model.Plain[bool]
		wait := func(done <-chan struct{}) func() {
			return func() {
				mu.Lock()
				for !ready.Get() && c.Wait(&mu, done) {
				}
				model.Assert(ready.Get() || done != nil, "gave up unasked")
				mu.Unlock()
			}
		}
		model.Parallel(wait(closed()), wait(nil), func() {
			mu.Lock()
			ready.Set(true)
			c.Broadcast()
			mu.Unlock()
		})
		model.Assert(c.queue.IsEmpty(), "a sleeper is left in the queue")
	})
}

func TestModelAwaitReportsWhoRemovedTheWaiter(t *testing.T) {
	model.Check(t, model.Bounds{Preemptions: 3}, func() {
		var guard Mutex
		var q Queue[struct{}]
		var woken, removed bool
		w := plainWaiters.Get(Plain)
		q.Push(w)
		model.Parallel(func() {
			woken = q.Await(&guard, w, closed())
			plainWaiters.Put(w)
		}, func() {
			guard.Lock()
			sleepers := q.RemoveAll()
			guard.Unlock()
			removed = sleepers.Wake()
		})
		model.Assert(woken == removed, "woken = %v, but removed = %v", woken, removed)
	})
}

func TestModelSoleWaiter(t *testing.T) {
	for name, test := range map[string]struct {
		light, rests bool
		done         <-chan struct{}
	}{
		"fenced":    {},
		"light":     {light: true},
		"rests":     {light: true, rests: true},
		"cancelled": {done: closed()},
	} {
		t.Run(name, func(t *testing.T) {
			model.Check(t, model.Bounds{Preemptions: 3, Weak: 2}, func() {
				var s SoleWaiter
				var n Notifier
				var step arch.Uint32
				if test.light {
					s.Notify(&n)
					model.Assert(s.Unattended(), "an unheard step left the mode fenced")
				}
				model.Parallel(func() {
					step.WriteOnce(1)
					if !s.Unattended() {
						s.Notify(&n)
					}
					if test.rests {
						s.NotifierRests(&n)
					}
				}, func() {
					if !s.Sleep(Plain, test.done, isSet(&step)) {
						model.Assert(test.done != nil, "gave up unasked")
						s.Sleep(Plain, nil, isSet(&step))
					}
				})
			})
		})
	}
}
