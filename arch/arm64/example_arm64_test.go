//go:build gc && !purego

package arm64_test

import (
	"fmt"
	"runtime"

	"github.com/kernsync/kernsync/arch/arm64"
)

// The accesses are unordered, so the writer's barrier and the reader's carry the
// message between them.
func Example() {
	var data uint64
	var ready uint32
	go func() {
		arm64.Store64(&data, 42)
		arm64.SmpWmb()
		arm64.Store32(&ready, 1)
	}()

	for arm64.Load32(&ready) == 0 {
		runtime.Gosched()
	}
	arm64.SmpRmb()
	fmt.Println(arm64.Load64(&data))
	// Output: 42
}
