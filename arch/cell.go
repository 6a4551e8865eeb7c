package arch

import (
	"sync/atomic"
	"unsafe"
)

// A Uint32 is a shared 32-bit word. Its zero value holds 0. It must not be
// copied after first use.
type Uint32 struct {
	_ [0]atomic.Uint32 // makes go vet object to copies
	v uint32
}

// A Uint64 is a shared 64-bit word, aligned on 32-bit machines too. Its zero
// value holds 0. It must not be copied after first use.
type Uint64 struct {
	_ [0]atomic.Uint64 // aligns v, and makes go vet object to copies
	v uint64
}

// A Pointer is a shared *T. Its zero value holds nil. It must not be copied
// after first use.
type Pointer[T any] struct {
	_ [0]atomic.Pointer[T] // forbids conversion to another T, and makes go vet object to copies
	v unsafe.Pointer
}
