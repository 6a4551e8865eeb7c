//go:build gc && !purego

package amd64_test

import (
	"fmt"
	"runtime"

	"github.com/kernsync/kernsync/arch/amd64"
)

// The accesses are unordered, so the writer's barrier and the reader's carry the
// message between them.
func Example() {
	var data uint64
	var ready uint32
	go func() {
		amd64.Store64(&data, 42)
		amd64.SmpWmb()
		amd64.Store32(&ready, 1)
	}()

	for amd64.Load32(&ready) == 0 {
		runtime.Gosched()
	}
	amd64.SmpRmb()
	fmt.Println(amd64.Load64(&data))
	// Output: 42
}
