package scenario

import (
	"github.com/kernsync/kernsync/queue"
	"github.com/kernsync/kernsync/spinlock"
	"github.com/kernsync/kernsync/stress/internal/torture"
)

var lockOrderScenarios = []torture.Scenario{{
	Name:   "spinlock/mutex-order",
	Checks: "a Mutex's overdue waiter loses at most 128 turns",
	Setup:  writerBehindWriter(zero[spinlock.Mutex]),
}, {
	Name:   "spinlock/rwmutex-writer",
	Checks: "an RWMutex's overdue writer loses at most 128 turns to readers",
	Setup:  writerBehindReader(zero[spinlock.RWMutex]),
}, {
	Name:   "spinlock/rwmutex-reader",
	Checks: "an RWMutex's overdue reader loses at most 128 turns to writers",
	Setup:  readerBehindWriter(zero[spinlock.RWMutex]),
}}

var queueOrderScenarios = []torture.Scenario{{
	Name:   "queue/mpmc-receivers",
	Checks: "an MPMC serves blocked receivers in order of arrival",
	Setup:  receiverOrder(mpmcEnds),
}, {
	Name:   "queue/mpmc-senders",
	Checks: "an MPMC serves blocked senders in order of arrival",
	Setup:  senderOrder(mpmcEnds),
}, {
	Name:   "queue/spmc-receivers",
	Checks: "an SPMC serves blocked receivers in order of arrival",
	Setup:  receiverOrder(spmcEnds),
}, {
	Name:   "queue/broadcast-senders",
	Checks: "a Broadcast serves blocked senders in order of arrival",
	Setup:  senderOrder(broadcastEnds),
}}

const lineRing = 2 // a valid size, so the constructors cannot fail

func mpmcEnds() (lineSender, lineReceiver) {
	q, _ := queue.NewMPMC[int](lineRing)
	return q, q
}

func spmcEnds() (lineSender, lineReceiver) {
	q := queue.NewSPMC[int]()
	return q, q
}

func broadcastEnds() (lineSender, lineReceiver) {
	b, _ := queue.NewBroadcast[int](lineRing)
	return b, b.Subscribe()
}
