package codegen

import (
	"os"
	"os/exec"
	"strings"
	"testing"
)

// goCommand uses the toolchain that is running the test, which go test puts
// first in PATH. The caller's own flags and tuning are kept from it.
func goCommand(t *testing.T, goarch string, args ...string) *exec.Cmd {
	if testing.Short() {
		t.Skip("runs the toolchain")
	}
	cmd := exec.CommandContext(t.Context(), "go", args...)
	cmd.Env = append(os.Environ(), "GOOS=linux", "GOARCH="+goarch, "GOAMD64=v1", "GOARM64=v8.0", "CGO_ENABLED=0", "GOFLAGS=-buildvcs=false")
	return cmd
}

func output(t *testing.T, cmd *exec.Cmd) string {
	t.Helper()
	var stderr strings.Builder
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v: %v\n%s", cmd, err, &stderr)
	}
	return string(out)
}

// dependOnSources lists the directories that a package is built from. The test
// cache sees only what this process opens, and would otherwise keep a stale pass.
func dependOnSources(t *testing.T, goarch, pkg string) {
	for dir := range strings.Lines(output(t, goCommand(t, goarch, "list", "-deps", "-f", "{{if not .Standard}}{{.Dir}}{{end}}", pkg))) {
		if _, err := os.ReadDir(strings.TrimSpace(dir)); err != nil {
			t.Fatal(err)
		}
	}
}
