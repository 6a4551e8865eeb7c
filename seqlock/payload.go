//go:build (amd64 || arm64) && gc && !purego && !race && !kernsync_model

package seqlock

import (
	"github.com/kernsync/kernsync/internal/proc"
	"github.com/kernsync/kernsync/internal/ring"
)

// A payload is data that readers copy while a writer may be changing it.
//
// Such a copy can be torn, and is then dropped unused. But the collector may
// scan it first, so every pointer in it must be to a live object. That holds
// for three reasons:
//
//  1. The copy is typed, so it is made in whole words, and each pointer in it is
//     one that the payload held at the moment of its load. The collector reads no
//     length or type from a string, slice or interface, so a mixture does no harm.
//  2. A T with pointers is copied while pinned, from the first load to the last
//     store. A pinned goroutine is not preempted, so meanwhile its stack is not
//     scanned, and no collection starts or finishes marking. By the time any of
//     that can happen, the pointers are in a variable of type T.
//  3. If marking is under way, the reader's stack may have been scanned already.
//     But then the write barrier in store marks each pointer that it overwrites,
//     and the collector finds the others in the payload.
//
// Without the pin, a reader could be preempted with a pointer only in a vector
// register, which Go 1.26 does not scan. A writer could replace it, the object be
// freed, and the reader then store the pointer where the next collection finds
// it. With the pin, it does not matter which registers a compiler uses or a runtime
// scans. Package codegen checks where the copy and the write barrier are.
type payload[T any] struct {
	// What the first load finds out about T. Readers race on it, but all store the same
	// byte, and one that sees none takes the path that suits every T.
	contents contents
	value    T
}

type contents uint8

const (
	unexamined contents = iota
	pointerFree
	holdsPointers
)

// direct returns where the value is, and whether a reader may copy it from there
// without load. That keeps every call out of a fast path.
func (p *payload[T]) direct() (*T, bool) { return &p.value, p.contents == pointerFree }

func (p *payload[T]) load() T {
	if p.contents == pointerFree {
		return p.value
	}
	return p.loadPinned()
}

// loadPinned must stay a call: see proc.Unpin.
//
//go:noinline
func (p *payload[T]) loadPinned() (x T) {
	if p.contents == unexamined {
		p.contents = examine[T]()
	}
	pinned := proc.Pin()
	x = p.value
	proc.Unpin(pinned)
	return x
}

func (p *payload[T]) store(x T) { p.value = x }

func examine[T any]() contents {
	if ring.HasPointers[T]() {
		return holdsPointers
	}
	return pointerFree
}
