//go:build gc && !purego

package litmus

import "github.com/kernsync/kernsync/arch/amd64"

func load(p *uint64) uint64            { return amd64.Load64(p) }
func store(p *uint64, v uint64)        { amd64.Store64(p, v) }
func storeRelease(p *uint64, v uint64) { amd64.Store64(p, v) } // x86 needs no more
