package report

import (
	"fmt"
	"os"
	"runtime"
	"strings"

	"github.com/kernsync/kernsync/internal/build"
)

func describeMachine() string {
	return fmt.Sprintf("%s, %d CPUs; %s %s/%s; arch build %s",
		cpuModel(), runtime.NumCPU(), runtime.Version(), runtime.GOOS, runtime.GOARCH, build.Name)
}

func cpuModel() string {
	info, _ := os.ReadFile("/proc/cpuinfo") // not every system has it
	for line := range strings.Lines(string(info)) {
		if key, value, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == "model name" {
			return strings.TrimSpace(value)
		}
	}
	return "unknown CPU"
}
