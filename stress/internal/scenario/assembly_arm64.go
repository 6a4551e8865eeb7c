//go:build gc && !purego

package scenario

import (
	"github.com/kernsync/kernsync/arch/arm64"
	"github.com/kernsync/kernsync/stress/internal/torture"
)

var assemblyScenarios = []torture.Scenario{{
	Name:     "arch/assembly",
	Checks:   "messages pass through every assembly routine of this architecture",
	TwoParty: true,
	Setup: messagePassing(zero[assemblyMailbox], arm64.CPURelax,
		fencePair{"SmpWmb and SmpRmb", arm64.SmpWmb, arm64.SmpRmb},
		fencePair{"Wmb and Rmb", arm64.Wmb, arm64.Rmb},
		fencePair{"SmpMb", arm64.SmpMb, arm64.SmpMb},
		fencePair{"Mb", arm64.Mb, arm64.Mb}),
}}

// An assemblyMailbox uses the processor's unordered loads and stores.
type assemblyMailbox struct {
	data uint64
	_    cacheGap
	flag uint32
}

func (m *assemblyMailbox) storeData(v uint64) { arm64.Store64(&m.data, v) }
func (m *assemblyMailbox) storeFlag(v uint32) { arm64.Store32(&m.flag, v) }
func (m *assemblyMailbox) loadFlag() uint32   { return arm64.Load32(&m.flag) }
func (m *assemblyMailbox) loadData() uint64   { return arm64.Load64(&m.data) }
