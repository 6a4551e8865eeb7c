package main

import (
	"fmt"
	"runtime"

	"github.com/kernsync/kernsync/internal/build"
	"github.com/kernsync/kernsync/internal/membarrier"
)

// describeHost says which code paths a verdict covers. It waits for membarrier
// to be registered, so that every scenario runs in the mode it names.
func describeHost() string {
	mode := "off"
	if membarrier.Await() {
		mode = "on"
	}
	return fmt.Sprintf("kernsync stress: %s %s/%s, GOMAXPROCS %d, arch build %q, membarrier %s",
		runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.GOMAXPROCS(0), build.Name, mode)
}
