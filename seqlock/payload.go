//go:build (amd64 || arm64) && gc && !purego && !race && !kernsync_model

package seqlock

// A payload is data that readers copy while a writer may be changing it.
//
// Such a copy can be torn, and is then dropped unused. Meanwhile the collector
// may scan it, which is safe because the copy is typed: it is made in whole
// words, so each pointer in it is one that some writer stored, and the collector
// reads no length or type from a string, slice or interface.
type payload[T any] struct{ value T }

func (p *payload[T]) load() T   { return p.value }
func (p *payload[T]) store(x T) { p.value = x }
