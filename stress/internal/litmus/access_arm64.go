//go:build gc && !purego

package litmus

import "github.com/kernsync/kernsync/arch/arm64"

func load(p *uint32) uint32     { return arm64.Load32(p) }
func store(p *uint32, v uint32) { arm64.Store32(p, v) }
