package scenario

import (
	"runtime"
	"slices"
	"sync"

	"github.com/kernsync/kernsync/stress/internal/topology"
	"github.com/kernsync/kernsync/stress/internal/torture"
)

// The arch scenarios share one check, and differ only in the routines they give it.
var archFaults = []torture.Fault{
	{Scenario: "arch/barriers", Flaw: "stores pass each other", Setup: through(zero[lateStore]), Report: "stale data"},
	{Scenario: "arch/light-heavy", Flaw: "loads pass each other", Setup: through(zero[earlyLoad]), Report: "stale data"},
	{Scenario: "arch/release-acquire", Flaw: "stores pass each other", Setup: through(zero[lateStore]), Report: "stale data"},
	{Scenario: "arch/release-acquire", Flaw: "one CPU flips a bit", Setup: onBadCPU, Report: "stale data", OnLastCPU: true},
	{Scenario: "arch/assembly", Flaw: "a store drops its top half", Setup: through(zero[narrowStore]), Report: "stale data"},
}

func through[M mailbox](newMailbox func() M) torture.Setup {
	return messagePassing(newMailbox, noFence, fencePair{"no fence", noFence, noFence})
}

// A lateStore keeps the data in a store buffer until the flag is out.
type lateStore struct {
	onceMailbox
	buffered uint64
}

func (m *lateStore) storeData(v uint64) { m.buffered = v }

func (m *lateStore) storeFlag(v uint32) {
	m.onceMailbox.storeFlag(v)
	runtime.Gosched()
	m.onceMailbox.storeData(m.buffered)
}

// An earlyLoad reads the data ahead of the flag.
type earlyLoad struct {
	onceMailbox
	speculated uint64
}

func (m *earlyLoad) loadData() uint64 { return m.speculated }

func (m *earlyLoad) loadFlag() uint32 {
	m.speculated = m.onceMailbox.loadData()
	runtime.Gosched()
	return m.onceMailbox.loadFlag()
}

type narrowStore struct{ onceMailbox }

func (m *narrowStore) storeData(v uint64) { m.onceMailbox.storeData(uint64(uint32(v))) }

// It is found once, since a scenario that is being traced sees fewer.
var lastCPU = sync.OnceValue(func() int { return slices.Max(topology.Discover().CPUs.IDs()) })

func onBadCPU(t *torture.Trial) {
	bad := lastCPU()
	through(func() *flakyLoad { return &flakyLoad{badCPU: bad} })(t)
}

type flakyLoad struct {
	onceMailbox
	badCPU int
}

func (m *flakyLoad) loadData() uint64 {
	if cpu, _ := topology.Current(); cpu == m.badCPU {
		return m.onceMailbox.loadData() ^ 1
	}
	return m.onceMailbox.loadData()
}
