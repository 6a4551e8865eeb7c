//go:build gc && !purego

package rcu

import "unsafe"

// unescaped hides a key from escape analysis. maphash.Comparable keeps nothing, but makes its argument
// escape, so that a pointer in it cannot move and change its hash. That would cost a lookup by an interface
// key an allocation, for nothing: a key that is in the map has escaped already, and any other is missed
// whatever its hash.
//
//go:nosplit
//go:nocheckptr
func unescaped[K any](key *K) *K {
	address := uintptr(unsafe.Pointer(key)) // the stack can move only at a call, and none follows
	return *(**K)(unsafe.Pointer(&address))
}
