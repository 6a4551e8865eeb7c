//go:build !gc || purego

package proc

import "math/rand/v2"

const pinning = false

// With no P to go by, a random shard at least spreads the contention.
func pin() int { return int(rand.Uint32() % 16) }
func unpin()   {}
