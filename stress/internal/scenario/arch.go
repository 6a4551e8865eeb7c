package scenario

import (
	"sync/atomic"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/stress/internal/torture"
)

var archScenarios = []torture.Scenario{{
	Name:     "arch/barriers",
	Checks:   "data written before a barrier is seen after its partner",
	TwoParty: true,
	Setup: messagePassing(zero[onceMailbox], arch.CPURelax,
		fencePair{"SmpWmb and SmpRmb", arch.SmpWmb, arch.SmpRmb},
		fencePair{"Wmb and Rmb", arch.Wmb, arch.Rmb},
		fencePair{"SmpMb", arch.SmpMb, arch.SmpMb},
		fencePair{"Mb", arch.Mb, arch.Mb}),
}, {
	Name:     "arch/light-heavy",
	Checks:   "LightMb and HeavyMb order a message, either way round",
	TwoParty: true,
	Setup: messagePassing(zero[onceMailbox], arch.CPURelax,
		fencePair{"LightMb and HeavyMb", arch.LightMb, arch.HeavyMb},
		fencePair{"HeavyMb and LightMb", arch.HeavyMb, arch.LightMb}),
}, {
	Name:     "arch/release-acquire",
	Checks:   "plain data written before StoreRelease is seen after LoadAcquire",
	TwoParty: true,
	Setup: messagePassing(zero[releaseMailbox], arch.CPURelax,
		fencePair{"StoreRelease and LoadAcquire", noFence, noFence}),
}}

// A mailbox is a word of data and a flag that announces it.
type mailbox interface {
	storeData(uint64)
	storeFlag(uint32)
	loadFlag() uint32
	loadData() uint64
}

// A fencePair is the barrier between a sender's two stores, and its partner
// between the receiver's two loads.
type fencePair struct {
	name             string
	sender, receiver func()
}

func noFence() {}

// messagePassing checks that a receiver that sees the flag also sees the data.
// Every turn uses every pair of fences.
func messagePassing[M mailbox](newMailbox func() M, relax func(), pairs ...fencePair) torture.Setup {
	return func(t *torture.Trial) {
		t.Go(t.Workers()/2, func(w *torture.Worker) {
			for w.Running() {
				for _, fences := range pairs {
					passMessages(w, newMailbox(), relax, fences)
				}
			}
		})
	}
}

func passMessages(w *torture.Worker, box mailbox, relax func(), fences fencePair) {
	const messages = 64
	var received atomic.Uint32 // holds the sender back, so that it stores while the receiver polls
	send := func(w *torture.Worker) {
		for n := uint32(1); n <= messages; n++ {
			box.storeData(scramble(uint64(n)))
			fences.sender()
			box.storeFlag(n)
			w.Await(func() bool { return received.Load() == n })
		}
	}
	receive := func(w *torture.Worker) {
		for n := uint32(1); n <= messages; n++ {
			relax()
			w.Await(func() bool { return box.loadFlag() == n })
			fences.receiver()
			if got, want := box.loadData(), scramble(uint64(n)); got != want {
				w.Fatalf("stale data through %s: message %d was %#x, want %#x", fences.name, n, got, want)
			}
			w.Did(1)
			received.Store(n)
		}
	}
	w.Together(send, receive)
}

// cacheGap puts a flag and its data on different cache lines, which are free to
// arrive out of order.
type cacheGap [128]byte

// A onceMailbox promises no order of its own.
type onceMailbox struct {
	data arch.Uint64
	_    cacheGap
	flag arch.Uint32
}

func (m *onceMailbox) storeData(v uint64) { m.data.WriteOnce(v) }
func (m *onceMailbox) storeFlag(v uint32) { m.flag.WriteOnce(v) }
func (m *onceMailbox) loadFlag() uint32   { return m.flag.ReadOnce() }
func (m *onceMailbox) loadData() uint64   { return m.data.ReadOnce() }

// A releaseMailbox orders plain data by its flag alone.
type releaseMailbox struct {
	data uint64
	_    cacheGap
	flag arch.Uint32
}

func (m *releaseMailbox) storeData(v uint64) { m.data = v }
func (m *releaseMailbox) storeFlag(v uint32) { m.flag.StoreRelease(v) }
func (m *releaseMailbox) loadFlag() uint32   { return m.flag.LoadAcquire() }
func (m *releaseMailbox) loadData() uint64   { return m.data }
