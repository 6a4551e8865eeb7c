//go:build !(amd64 || arm64) || !gc || purego

package litmus

import "sync/atomic"

// These are ordered, which is why the command calls a run in this build weak evidence.

func load(p *uint64) uint64            { return atomic.LoadUint64(p) }
func store(p *uint64, v uint64)        { atomic.StoreUint64(p, v) }
func storeRelease(p *uint64, v uint64) { atomic.StoreUint64(p, v) }
