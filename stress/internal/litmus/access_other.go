//go:build !(amd64 || arm64) || !gc || purego

package litmus

import "sync/atomic"

// These are ordered, which is why the command skips every test in this build.

func load(p *uint32) uint32     { return atomic.LoadUint32(p) }
func store(p *uint32, v uint32) { atomic.StoreUint32(p, v) }
