package main

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// The linker drops a function that is inlined at every call. If one of the hot
// loops' helpers survives, some loop is compiled without inlining, and its
// contender pays for calls that a user's program would not make.
func TestHotLoopsAreCompiledWithInlining(t *testing.T) {
	program := filepath.Join(t.TempDir(), "bench")
	goCommand(t, "build", "-o", program, ".")
	symbols := goCommand(t, "tool", "nm", program)
	linked := func(name string) bool { return strings.Contains(symbols, "/bench/internal/"+name+"\n") }

	if !linked("rows.polling.wait") {
		t.Fatal("polling.wait is never inlined, yet the symbol table lacks it")
	}
	for _, helper := range []string{
		"harness.(*Trial).Wants", "rows.receipt.with", "rows.snapshot.checksum", "harness.(*WaitLog).Asking", "harness.(*WaitLog).Granted", "harness.Chore.Do",
	} {
		if linked(helper) {
			t.Errorf("%s is called out of line; mark the function that returns the contender go:noinline", helper)
		}
	}
}

func goCommand(t *testing.T, args ...string) string {
	t.Helper()
	output, err := exec.Command("go", args...).CombinedOutput()
	if err != nil {
		t.Fatalf("go %s: %v\n%s", strings.Join(args, " "), err, output)
	}
	return string(output)
}
