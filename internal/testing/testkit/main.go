package testkit

import (
	"flag"
	"fmt"
	"os"
	"runtime"
	"testing"
)

// Main is the body of a TestMain. It seeds the property tests, unless
// -rapid.seed does, and fails the run if it leaves a goroutine behind.
func Main(m *testing.M) {
	if seed := flag.Lookup("rapid.seed"); seed != nil {
		if err := seed.Value.Set("1"); err != nil {
			panic(err)
		}
	}
	before := runtime.NumGoroutine()
	status := m.Run()
	if status == 0 && !poll(func() bool { return runtime.NumGoroutine() <= before }) {
		fmt.Fprintf(os.Stderr, "goroutines left running:\n%.8000s\n", stacks())
		status = 1
	}
	os.Exit(status)
}
