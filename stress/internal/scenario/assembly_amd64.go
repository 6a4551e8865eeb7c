//go:build gc && !purego

package scenario

import (
	"github.com/kernsync/kernsync/arch/amd64"
	"github.com/kernsync/kernsync/stress/internal/torture"
)

var assemblyScenarios = []torture.Scenario{{
	Name:     "arch/assembly",
	Checks:   "messages pass through every assembly routine of this architecture",
	TwoParty: true,
	Setup: messagePassing(zero[assemblyMailbox], amd64.CPURelax,
		fencePair{"SmpWmb and SmpRmb", amd64.SmpWmb, amd64.SmpRmb},
		fencePair{"Wmb and Rmb", amd64.Wmb, amd64.Rmb},
		fencePair{"SmpMb", amd64.SmpMb, amd64.SmpMb},
		fencePair{"Mb", amd64.Mb, amd64.Mb}),
}}

// An assemblyMailbox uses the processor's unordered loads and stores.
type assemblyMailbox struct {
	data uint64
	_    cacheGap
	flag uint32
}

func (m *assemblyMailbox) storeData(v uint64) { amd64.Store64(&m.data, v) }
func (m *assemblyMailbox) storeFlag(v uint32) { amd64.Store32(&m.flag, v) }
func (m *assemblyMailbox) loadFlag() uint32   { return amd64.Load32(&m.flag) }
func (m *assemblyMailbox) loadData() uint64   { return amd64.Load64(&m.data) }
