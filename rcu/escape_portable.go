//go:build !gc || purego

package rcu

// Here maphash may really put the key on the heap.
func unescaped[K any](key *K) *K { return key }
