//go:build gc && !purego

package litmus

import (
	"sync/atomic"

	"github.com/kernsync/kernsync/arch/arm64"
)

func load(p *uint64) uint64            { return arm64.Load64(p) }
func store(p *uint64, v uint64)        { arm64.Store64(p, v) }
func storeRelease(p *uint64, v uint64) { atomic.StoreUint64(p, v) }
