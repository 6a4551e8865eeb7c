//go:build kernsync_model

package sleep

import (
	"testing"
	"time"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/model"
)

func TestModelBellWakesEverySleeper(t *testing.T) {
	model.Check(t, model.Bounds{}, func() {
		var bell Bell
		var steps arch.Uint32
		sleepUntil := func(n uint32) func() {
			return func() {
				for ready := func() bool { return steps.ReadOnce() >= n }; !ready(); {
					bell.Sleep(time.Hour, ready)
				}
			}
		}
		model.Parallel(sleepUntil(1), sleepUntil(2), func() {
			for n := range uint32(2) {
				steps.WriteOnce(n + 1)
				bell.Ring()
			}
		})
	})
}

func TestModelParkerLosesNoUnpark(t *testing.T) {
	model.Check(t, model.Bounds{}, func() {
		var p Parker
		var steps arch.Uint32
		model.Parallel(func() {
			for steps.ReadOnce() < 2 {
				p.Park()
			}
		}, func() {
			for n := range uint32(2) {
				steps.WriteOnce(n + 1)
				p.Unpark()
			}
		})
	})
}
