//go:build kernsync_model

package park

import (
	"testing"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/model"
)

func TestModelSignalReachesAllWhoAsk(t *testing.T) {
	model.Check(t, model.Bounds{}, func() {
		var s Signal
		var flag arch.Uint32
		var first, second <-chan struct{}
		model.Parallel(
			func() { first = s.Watch(Plain, isSet(&flag)) },
			func() { second = s.Watch(Plain, isSet(&flag)) },
			func() {
				flag.WriteOnce(1)
				if arch.SmpMb(); s.IsArmed() {
					s.Fire()
				}
			})
		model.Assert(IsDone(first) && IsDone(second), "a channel is not ready")
	})
}

// The first step is not the one watched for, and may turn the mode light just as the watcher arms.
func TestModelSoleWaiterWatch(t *testing.T) {
	for name, steps := range map[string]uint32{"fenced": 1, "turning light": 2} {
		t.Run(name, func(t *testing.T) {
			model.Check(t, model.Bounds{Preemptions: 3, Weak: 2}, func() {
				var s SoleWaiter
				var n Notifier
				var step arch.Uint32
				var ch <-chan struct{}
				model.Parallel(func() {
					for i := range steps {
						if step.WriteOnce(i + 1); !s.Unattended() {
							s.Notify(&n)
						}
					}
				}, func() { ch = s.Watch(Plain, func() bool { return step.ReadOnce() == steps }) })
				model.Assert(IsDone(ch), "the channel is not ready")
			})
		})
	}
}
