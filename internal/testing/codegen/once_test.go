package codegen

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

const onceProbe = `package main

import "github.com/kernsync/kernsync/arch"

func read32(c *arch.Uint32) uint32              { return c.ReadOnce() }
func read64(c *arch.Uint64) uint64              { return c.ReadOnce() }
func readPointer(c *arch.Pointer[int]) *int     { return c.ReadOnce() }
func write32(c *arch.Uint32, v uint32)          { c.WriteOnce(v) }
func write64(c *arch.Uint64, v uint64)          { c.WriteOnce(v) }
func writePointer(c *arch.Pointer[int], v *int) { c.WriteOnce(v) }

func main() { println(read32, read64, readPointer, write32, write64, writePointer) }
`

// The checker never reorders a load with a later store. ARMv8 does, unless the load
// is an LDAR or the store an STLR. So these accesses may not be made any cheaper until
// the checker can: see docs/memory-ordering.md.
func TestOnceAccessesAreOrderedOnArm64(t *testing.T) {
	t.Parallel()
	dependOnSources(t, "arm64", "../../../arch")
	dir := t.TempDir()
	source, binary := filepath.Join(dir, "main.go"), filepath.Join(dir, "probe")
	if err := os.WriteFile(source, []byte(onceProbe), 0o600); err != nil {
		t.Fatal(err)
	}
	output(t, goCommand(t, "arm64", "build", "-ldflags=-w", "-o", binary, source))
	listing := output(t, goCommand(t, "arm64", "tool", "objdump", "-s", `^(main|sync/atomic)\.`, binary))

	bodies := make(map[string]string)
	for text := range strings.SplitSeq(listing, "TEXT ") {
		name, body, _ := strings.Cut(text, "(SB)")
		bodies[name] = body
	}
	for function, instruction := range map[string]string{
		"main.read32":      "LDARW",
		"main.read64":      "LDAR",
		"main.readPointer": "LDAR",
		"main.write32":     "STLRW",
		"main.write64":     "STLR",
		// A pointer goes by way of the collector's write barrier.
		"main.writePointer":        "CALL sync/atomic.StorePointer",
		"sync/atomic.StorePointer": "CALL sync/atomic.StoreUintptr",
		"sync/atomic.StoreUintptr": "STLR",
	} {
		if !regexp.MustCompile(`\t` + regexp.QuoteMeta(instruction) + `\b`).MatchString(bodies[function]) {
			t.Errorf("%s has no %s:\n%s", function, instruction, bodies[function])
		}
	}
}
