package codegen

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// A hotCall is a call that the profile says is among the busiest in the program.
type hotCall struct {
	caller, callee string
	offset         int // in lines from the caller's first
}

// An operation that pins must keep a call with a stack check, however hot it is: see proc.Unpin.
func TestPinningOperationsStayCallsUnderAProfile(t *testing.T) {
	t.Parallel()
	pinning := []hotCall{
		{"main.counterAdd", "percpu.(*Counter).Add", 0},
		{"main.percpuRLock", "percpu.(*shares).add", 0},
		{"main.readLock", "rcu.(*Domain).ReadLock", 0},
		{"seqlock.(*payload[go.shape.string]).load", "seqlock.(*payload[go.shape.string]).loadPinned", 4},
	}
	// Only its size keeps this one a call, so it shows that the profile has taken effect.
	control := hotCall{"main.readerClose", "rcu.(*Reader).Close", 0}
	functions := disassemble(t, "amd64", "", compileWith("-pgoprofile="+writeProfile(t, append(pinning, control))))

	if f := find(t, functions, control.caller); slices.Contains(f.events, "call:Close") {
		t.Fatalf("the profile did not get %s inlined:\n%s", control.callee, f.listing)
	}
	// The linker drops a function that is inlined at every call.
	for _, call := range pinning {
		if f := functions[call.callee]; f == nil {
			t.Errorf("%s was inlined", call.callee)
		} else if !strings.Contains(f.listing, "CALL runtime.morestack") {
			t.Errorf("%s has no stack check:\n%s", call.callee, f.listing)
		}
	}
}

// writeProfile writes the text that go tool preprofile would make of a CPU profile.
func writeProfile(t *testing.T, calls []hotCall) (path string) {
	symbol := func(name string) string {
		if strings.HasPrefix(name, "main.") {
			return name
		}
		return module + name
	}
	profile := "GO PREPROFILE V1\n"
	for _, call := range calls {
		profile += fmt.Sprintf("%s\n%s\n%d 100\n", symbol(call.caller), symbol(call.callee), call.offset)
	}
	path = filepath.Join(t.TempDir(), "profile")
	if err := os.WriteFile(path, []byte(profile), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}
