package scenario

import (
	"errors"

	"github.com/kernsync/kernsync/internal/errs"
	"github.com/kernsync/kernsync/kfifo"
	"github.com/kernsync/kernsync/queue"
	"github.com/kernsync/kernsync/stress/internal/torture"
)

var selectScenarios = []torture.Scenario{{
	Name:   "kfifo/chan-select",
	Checks: "a select on a Chan misses no item and no room",
	Setup:  selectWakeUps(kfifo.NewChan[item], oneToOne),
}, {
	Name:   "queue/mpmc-select",
	Checks: "a select on an MPMC misses no item and no room",
	Setup:  selectWakeUps(queue.NewMPMC[item], manyToMany),
}, {
	Name:   "queue/mpsc-select",
	Checks: "a select on an MPSC misses no item",
	Setup:  selectWakeUps(newMPSC, manyToOne),
}, {
	Name:   "queue/spmc-select",
	Checks: "a select on an SPMC misses no item",
	Setup:  selectWakeUps(newSPMC, oneToMany),
}, {
	Name:   "queue/broadcast-select",
	Checks: "a select on a Broadcast misses no item and no room",
	Setup:  selectWakeUps(newSoleSubscription, oneToOne),
}}

// A selectable is a channel that can stand in a select. It is also a writable, unless it is never full.
type selectable interface {
	channel
	Readable() <-chan struct{}
}

type writable interface{ Writable() <-chan struct{} }

// selectWakeUps plays rallies in which most waits are for readiness.
func selectWakeUps[C selectable](newChannel func(size int) (C, error), s shape) torture.Setup {
	return wakeUps(s.unbounded, func(w *torture.Worker) link {
		return selectLink{openChannel(w, newChannel, linkSize)}
	})
}

type selectLink struct{ selectable }

func (l selectLink) put(w *torture.Worker, b byte) error {
	for {
		if err := l.TrySend(item{seq: int(b)}); !errors.Is(err, errs.ErrFull) {
			return err
		}
		if !awaitOrAbandon(w, l.selectable.(writable).Writable()) {
			return channelLink{l}.put(w, b)
		}
	}
}

func (l selectLink) take(w *torture.Worker) (byte, error) {
	for awaitOrAbandon(w, l.Readable()) {
		if it, err := l.TryRecv(); !errors.Is(err, errs.ErrEmpty) {
			return byte(it.seq), err
		}
	}
	return channelLink{l}.take(w)
}

// awaitOrAbandon reports whether it waited.
func awaitOrAbandon(w *torture.Worker, ready <-chan struct{}) bool {
	if w.OneIn(8) {
		return false
	}
	<-ready
	return true
}
