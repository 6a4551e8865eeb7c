//go:build !kernsync_model

package model

// Enabled reports whether this is the checker's build. A hook placed behind it
// costs other builds nothing, not even inlining budget.
const Enabled = false

func Running() bool         { return false }
func Read[T any](*T)        {}
func Write[T any](*T)       {}
func ReadSlice[T any]([]T)  {}
func WriteSlice[T any]([]T) {}
func Global[T any](p *T) *T { return p }
func Hash[T any](T) uint64  { return 0 }
func Own(*uint32) uint32    { return 0 }
