//go:build gc && !purego

package litmus

import "github.com/kernsync/kernsync/arch/amd64"

func load(p *uint32) uint32     { return amd64.Load32(p) }
func store(p *uint32, v uint32) { amd64.Store32(p, v) }
